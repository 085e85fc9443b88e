// The backward search of a merge.
//
// Each rank follows from the one behind it, so a single search would wait for memory at every step. The right section
// is therefore cut into *search ranges*, which are searched side by side.
#pragma once

#include "bwt/merge/gap_counters.hpp"
#include "bwt/merge/lf_index.hpp"
#include "bwt/merge/merge.hpp"

namespace plcp_em::bwt {

/// Positions to be ranked, and what is known of the suffix just behind them.
struct search_range {
    section rest;
    u64 rank = 0;
    bool is_smaller = false;  ///< Its lt bit, which another search range will rewrite.
};

/// What `rank_suffixes` takes of the merge buffers.
u64 search_buffer_bytes(const sort_plan& plan);

/// Cuts up the right section, for the left one on top of `sorted`. `spare` has `sa_samples::ram_bytes`.
std::vector<search_range> find_search_ranges(const sort_state& work, const section_stack& sorted, const lf_index& index,
                                             bytes spare);

/// Ranks every suffix of `right` in the index, and counts the ranks in `gaps`. Rewrites the tiles of `right` to those
/// of the merged section.
void rank_suffixes(sort_state& work, section right, const std::vector<search_range>& search_ranges,
                   const lf_index& index, gap_counters& gaps);

}  // namespace plcp_em::bwt
