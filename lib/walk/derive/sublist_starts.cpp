#include "walk/derive/sublist_starts.hpp"

namespace plcp_em::walk {
namespace {

/// The bits of one chunk's candidates.
struct met_bits {
    u8* bytes;
    u64 first;

    u64 get(u64 candidate) const { return bytes[(candidate - first) / 8] >> (candidate - first) % 8 & 1U; }
    void set(u64 candidate) const { bytes[(candidate - first) / 8] |= static_cast<u8>(1U << (candidate - first) % 8); }
};

size_t bytes_per_chunk(const lf::geometry& shape, unsigned first_rulers_bits, unsigned ruler_passes) {
    return ruler_passes == 1 ? 0 : ceil_div(shape.chunk_ranks >> (first_rulers_bits + 1 - ruler_passes), 8);
}

unsigned affordable_ruler_passes(const lf::geometry& shape, unsigned first_rulers_bits, u64 ram_bytes) {
    unsigned ruler_passes = sublist_starts::max_ruler_passes;
    while (bytes_per_chunk(shape, first_rulers_bits, ruler_passes) * shape.chunks() > ram_bytes) --ruler_passes;
    return ruler_passes;
}

}  // namespace

sublist_starts::sublist_starts(io::memory_budget& budget, const lf::geometry& shape, unsigned first_rulers_bits,
                               u64 origin, u64 ram_bytes)
    : shape_(&shape),
      ruler_passes_(affordable_ruler_passes(shape, first_rulers_bits, ram_bytes)),
      candidates_(shape.n, first_rulers_bits + 1 - ruler_passes_, origin),
      first_rulers_(candidates_.count(), ruler_passes_ - 1, candidates_.group_of(origin)),
      chunk_bytes_(bytes_per_chunk(shape, first_rulers_bits, ruler_passes_)),
      met_(budget, chunk_bytes_ * shape.chunks()) {}

void sublist_starts::open_ruler_pass(unsigned ruler_pass, size_t chunk,
                                     const std::function<bool(span<const u64>)>& take) {
    const u64 first_candidate = candidates_.group_of(chunk * shape_->chunk_ranks);
    const u64 end_group = first_rulers_.group_of(candidates_.group_of(shape_->chunk_end(chunk) - 1)) + 1;
    const met_bits met{met_.data() + chunk * chunk_bytes_, first_candidate};
    std::array<u64, 256> ranks{};
    size_t count = 0;
    for (u64 group = first_rulers_.group_of(first_candidate); group < end_group; ++group) {
        // A candidate is in ruler pass w if it differs from the first ruler pass's in bit w - 1, and in none above.
        const u64 first = first_rulers_.ruler_of(group);
        for (u64 difference = (u64{1} << ruler_pass) / 2; difference < u64{1} << ruler_pass; ++difference) {
            const u64 candidate = ranks[count] = first ^ difference;
            count += ruler_pass == 0 ? 1 : candidate < candidates_.count() ? 1 - met.get(candidate) : 0;
        }
        if (count == 0 || (count + (1U << max_ruler_passes) <= ranks.size() && group + 1 < end_group)) continue;
        const span<u64> some(ranks.data(), std::exchange(count, 0));
        for (u64& each : some) each = candidates_.ruler_of(each);
        if (!take(some) || chunk_bytes_ == 0) continue;
        for (const u64 rank : some) met.set(candidates_.group_of(rank));
    }
}

size_t sublist_starts::meet(const lf::block& at, span<lf::walker> walkers, lf::walker* arrived) {
    const ruling_set candidates = candidates_;
    const met_bits met{met_.data() + at.chunk * chunk_bytes_, candidates.group_of(at.chunk * shape_->chunk_ranks)};
    const u64 first_rank = at.first_rank;
    lf::walker* kept = walkers.data();
    size_t count = 0;
    for (size_t first = 0; first < walkers.size(); first += 64) {
        const span<const lf::walker> some = walkers.subspan(first, std::min<size_t>(64, walkers.size() - first));
        std::array<u16, 64> places{};
        for (size_t i = 0; i < some.size(); ++i) places[i] = static_cast<u16>(some[i]);
        u64 at_starts = candidates.find_rulers(first_rank, places) & low_mask(some.size());
        // LF is a permutation, so a candidate that is met twice is a start.
        for (u64 rest = chunk_bytes_ > 0 ? std::exchange(at_starts, 0) : 0; rest != 0; rest &= rest - 1) {
            const u64 candidate = candidates.group_of(first_rank + places[lowest_one(rest)]);
            at_starts |= rest & -rest & -met.get(candidate);
            met.set(candidate);
        }
        for (u64 rest = at_starts; rest != 0; rest &= rest - 1) arrived[count++] = some[lowest_one(rest)];
        u64 going_on = ~at_starts;
#pragma GCC unroll 8
        for (const lf::walker w : some) {
            *kept = w;
            kept += going_on & 1;
            going_on >>= 1;
        }
    }
    return count;
}

}  // namespace plcp_em::walk
