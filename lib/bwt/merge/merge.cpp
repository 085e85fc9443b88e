// Merging two sorted sections by a gap array (Ferragina, Gagie and Manzini 2012).
//
// The memory has two parts. The first holds the SA samples, and then the counters. The second holds the index, and then
// the gap arrays.
#include "bwt/merge/merge.hpp"
#include "bwt/merge/gap_array.hpp"
#include "bwt/merge/interleave.hpp"
#include "bwt/merge/sa_samples.hpp"
#include "bwt/merge/search.hpp"

namespace plcp_em::bwt {
namespace {

u64 first_part_bytes(u64 left_rows, u64 sa_sample_distance) {
    return std::max(gap_counters::counter_bytes(left_rows + 1),
                    round_up(sa_samples::ram_bytes(left_rows, sa_sample_distance), 64));
}

}  // namespace

u64 most_merge_bytes(u64 left_rows, unsigned sigma, u64 sa_sample_distance) {
    return first_part_bytes(left_rows, sa_sample_distance) + lf_index::most_bytes(left_rows, sigma);
}

u64 ample_merge_bytes(u64 left_rows, unsigned sigma, u64 sa_sample_distance) {
    return most_merge_bytes(left_rows, sigma, sa_sample_distance) + gap_array::ram_bytes(left_rows + 1);
}

u64 merge_buffer_bytes(const sort_plan& plan) {
    // Finding the starts takes two pages a worker, or the tiles of one, and so less than interleaving.
    return std::max({lf_index::buffer_bytes(plan), search_buffer_bytes(plan), interleave_buffer_bytes(plan)});
}

u64 merge(sort_state& work, section_stack& sorted, bytes memory) {
    const section left = sorted.back(), right = sorted[sorted.size() - 2];
    const u64 least_bytes = first_part_bytes(left.size(), work.sizes.tile.sa_sample_distance);
    const u64 room = memory.size() - std::min(memory.size(), least_bytes);
    const u64 other_bytes = lf_index::bytes_within(work, left.size(), room);
    if (room < lf_index::table_bytes(left.size(), size_of(work.alphabet)))
        return least_bytes + other_bytes;  // sorted in a run with a larger budget
    const unsigned searchers = work.sizes.searchers(right.size());
    const u64 copies = std::clamp<u64>((memory.size() - std::min(memory.size(), other_bytes)) / least_bytes, 1,
                                       std::min<u64>(searchers, gap_counters::most_copies));
    const bytes first_part = memory.first(copies * least_bytes);
    const bytes second_part = memory.subspan(first_part.size());
    const lf_index index(work, left, second_part);
    const u64 needed_bytes = least_bytes + index.size_bytes();
    if (needed_bytes > memory.size()) return needed_bytes;

    const std::vector<search_range> search_ranges = find_search_ranges(work, sorted, index, first_part);
    gap_counters counters(work, left.size() + 1, searchers, copies, first_part);
    rank_suffixes(work, right, search_ranges, index, counters);
    interleave(work, left, right, counters, second_part);

    work.ends_of(left).end_rank = search_ranges.back().rank + work.ends_of(right).end_rank;
    sorted.pop_back();
    sorted.back().begin = left.begin;
    return needed_bytes;
}

}  // namespace plcp_em::bwt
