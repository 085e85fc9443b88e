#include "bwt/merge/gap_array.hpp"

#include <numeric>

#include "io/job.hpp"

namespace plcp_em::bwt {

gap_array::gap_array(const sort_state& work, gap_counters& from, section rows, u64 merged_end, bytes memory)
    : rows_(rows),
      counters_(reinterpret_cast<u16*>(memory.data()), round_up(rows.size() + 1, gaps_per_sum)),
      sums_(reinterpret_cast<u64*>(counters_.end()), ceil_div(rows.size(), gaps_per_sum) + 1),
      overflows_(work.job.memory(), merged_end / overflow_unit) {
    assert(ram_bytes(rows.size()) <= memory.size());
    std::fill(counters_.begin() + rows.size(), counters_.end(), 0);
    const u64 step = gap_counters::bucket_gaps(from.gaps());
    work.job.parallel_for(work.sizes.workers, ceil_div(rows.size(), step), [&](unsigned, size_t i) {
        const u64 first = i * step, end = std::min(first + step, rows.size());
        from.unpack(rows.begin / step + i, counters_.subspan(first, end - first),
                    [&](u64 offset) { overflows_[overflow_count_++] = rows.begin + first + offset; });
        for (u64 gap = first; gap < end; gap += gaps_per_sum)
            sums_[gap / gaps_per_sum + 1] = std::accumulate(&counters_[gap], &counters_[gap] + gaps_per_sum, u32{0});
    });
    std::sort(overflows_.begin(), overflows_.begin() + overflow_count_);
    sums_[0] = 0;
    std::partial_sum(sums_.begin(), sums_.end(), sums_.begin());
    merged_ = {merged_end - rows.size() - sums_[sums_.size() - 1] - overflow_count_ * overflow_unit, merged_end};
}

u64 gap_array::merged_row(u64 left_row) const {
    const u64 gap = left_row - rows_.begin;
    const u16* const line = &counters_[gap - gap % gaps_per_sum];
    const auto last = static_cast<u16>(gap % gaps_per_sum);
    u32 rest = 0;
    for (u16 i = 0; i < gaps_per_sum; ++i) rest += line[i] & (i <= last ? u16{0xffff} : u16{0});  // without a branch
    const auto wraps = std::upper_bound(overflows().begin(), overflows().end(), left_row) - overflows().begin();
    return merged_.begin + gap + sums_[gap / gaps_per_sum] + rest + static_cast<u64>(wraps) * overflow_unit;
}

u64 gap_array::left_rows_before(u64 merged) const {
    u64 low = rows_.begin, high = rows_.end;
    while (low < high) {
        const u64 middle = (low + high) / 2;
        if (merged_row(middle) < merged) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void gap_array::interleave(u64 first, const u8* left, const u8* right, bytes out) const {
    u64 row = left_rows_before(first);
    const u64* overflow = std::upper_bound(overflows().begin(), overflows().end(), row);
    const u64* const overflows_end = overflows().end();
    const u16* counter = &counters_[row - rows_.begin];
    u8* next = out.begin();
    for (u64 gap = merged_row(row) - first; gap < static_cast<u64>(out.end() - next);) {
        std::memcpy(next, right, padding_bytes);  // most gaps are short, and a fixed length needs no branch
        if (gap > padding_bytes) std::memcpy(next, right, gap);
        next += gap;
        right += gap;
        *next++ = *left++;
        ++row;
        for (gap = *++counter; overflow != overflows_end && *overflow == row; ++overflow) gap += overflow_unit;
    }
    std::memcpy(next, right, static_cast<size_t>(out.end() - next));
}

}  // namespace plcp_em::bwt
