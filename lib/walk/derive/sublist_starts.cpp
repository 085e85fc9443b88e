#include "walk/derive/sublist_starts.hpp"

namespace plcp_em::walk {
namespace {

/// No walker has this place.
constexpr lf::walker gone = ~lf::walker{0};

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
    const u64 first_rank = at.first_rank;
    size_t count = 0;
    const auto list_candidates = [&](auto is_candidate) {
        for (size_t i = 0; i < walkers.size(); ++i) {
            arrived[count] = i;
            count += is_candidate(first_rank + lf::place_of(walkers[i])) ? 1U : 0U;
        }
    };
    candidates.is_hashed(first_rank, at.end_rank())
        ? list_candidates([&](u64 rank) { return candidates.is_hashed_ruler(rank); })
        : list_candidates([&](u64 rank) { return candidates.is_ruler(rank); });
    // LF is a permutation, so a rank that is met twice is a start.
    if (chunk_bytes_ > 0) {
        const met_bits met{met_.data() + at.chunk * chunk_bytes_, candidates.group_of(at.chunk * shape_->chunk_ranks)};
        // In one loop, each load of a bit would wait for the store before it.
        const span<u64> found(arrived, std::exchange(count, 0));
        for (u64& i : found) {
            const u64 candidate = candidates.group_of(first_rank + lf::place_of(walkers[i]));
            i = 2 * i + met.get(candidate);
            met.set(candidate);
        }
        for (const u64 i : found) {
            arrived[count] = i / 2;
            count += i % 2;
        }
    }
    if (count == 0) return 0;
    // Arrivals are too frequent for a move of the walkers between two of them to pay.
    const size_t first_gap = arrived[0];
    for (lf::walker& each : span<lf::walker>(arrived, count)) each = std::exchange(walkers[each], gone);
    lf::walker* kept = &walkers[first_gap];
    for (const lf::walker w : walkers.subspan(first_gap)) {
        *kept = w;
        kept += w != gone ? 1 : 0;
    }
    return count;
}

}  // namespace plcp_em::walk
