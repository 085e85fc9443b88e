#include "bwt/gap_array.hpp"

#include <numeric>

namespace plcp_em::bwt {

gap_array::gap_array(const sort_state& work, u64 left_rows, u64 right_rows, bytes memory)
    : workers_(work.sizes.workers),
      counters_(reinterpret_cast<u16*>(memory.data()), left_rows + 1),
      overflows_(work.job.memory(), right_rows / wrap) {
    assert(memory.size() >= as_bytes(counters_).size());
    work.for_each_window({0, counters_.size()}, [&](section window) {
        std::fill_n(&counters_[window.begin], window.size(), 0);
        work.job.poll();
    });
}

template <class t_fetch_add>
void gap_array::add(span<const u32> ranks, t_fetch_add fetch_add) {
    constexpr size_t lookahead = 32;
    u16* const counters = counters_.data();
    // A run of one symbol gives a run of one rank, which is added at once lest the threads fight over its counter.
    for (size_t i = 0; i < ranks.size();) {
        if (i + lookahead < ranks.size()) __builtin_prefetch(&counters[ranks[i + lookahead]], 1);
        const size_t first = i++;
        const u32 gap = ranks[first];
        while (i < ranks.size() && ranks[i] == gap) ++i;
        const u64 sum = i - first + fetch_add(counters[gap], static_cast<u16>(i - first));
        for (u64 wraps = sum / wrap; wraps > 0; --wraps) overflows_[overflow_count_++] = gap;
    }
}

void gap_array::add(span<const u32> ranks) {
    if (workers_ > most_workers_in_turn) {
        return add(ranks,
                   [](u16& counter, u16 amount) { return __atomic_fetch_add(&counter, amount, __ATOMIC_RELAXED); });
    }
    const std::lock_guard lock(turn_);
    add(ranks, [](u16& counter, u16 amount) { return std::exchange(counter, static_cast<u16>(counter + amount)); });
}

void gap_array::finish(const sort_state& work) {
    std::sort(overflows_.begin(), overflows_.begin() + overflow_count_);
    sums_ = io::buffer<u64>(work.job.memory(), counters_.size() / gaps_per_sum + 1);
    constexpr size_t sums_per_task = 4 * kib;
    work.job.parallel_for(work.sizes.workers, ceil_div(sums_.size() - 1, sums_per_task), [&](unsigned, size_t task) {
        for (size_t i = task * sums_per_task; i < std::min((task + 1) * sums_per_task, sums_.size() - 1); ++i) {
            const u16* first = &counters_[i * gaps_per_sum];
            sums_[i + 1] = std::accumulate(first, first + gaps_per_sum, u32{0});
        }
        work.job.poll();
    });
    std::partial_sum(sums_.begin(), sums_.end(), sums_.begin());
}

u64 gap_array::merged_row(u64 left_row) const {
    const size_t sum = left_row / gaps_per_sum;
    const u32 rest = std::accumulate(&counters_[sum * gaps_per_sum], &counters_[left_row] + 1, u32{0});
    const auto wraps = std::upper_bound(overflows().begin(), overflows().end(), left_row) - overflows().begin();
    return left_row + sums_[sum] + rest + static_cast<u64>(wraps) * wrap;
}

u64 gap_array::left_rows_before(u64 merged) const {
    u64 low = 0, high = counters_.size() - 1;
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

void gap_array::interleave(u64 first, const_bytes left, const u8* right, bytes out) const {
    u64 row = left_rows_before(first);
    const u32* overflow = std::upper_bound(overflows().begin(), overflows().end(), row);
    const u32* const overflows_end = overflows().end();
    const u16* const counters = counters_.data();
    u8* next = out.begin();
    for (u64 gap = merged_row(row) - first; gap < static_cast<u64>(out.end() - next);) {
        std::memcpy(next, right, padding_bytes);  // most gaps are short, and a fixed length needs no branch
        if (gap > padding_bytes) std::memcpy(next, right, gap);
        next += gap;
        right += gap;
        *next++ = left[row++];
        for (gap = counters[row]; overflow != overflows_end && *overflow == row; ++overflow) gap += wrap;
    }
    std::memcpy(next, right, static_cast<size_t>(out.end() - next));
}

}  // namespace plcp_em::bwt
