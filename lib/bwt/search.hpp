// The backward search of a merge.
#pragma once

#include "bwt/gap_array.hpp"
#include "bwt/lf_index.hpp"

namespace plcp_em::bwt {

/// Ranks every suffix of `right` among those of `left`, whose index is given, and counts the ranks in `gaps`.
/// Rewrites the flags and the sampled rows of `right` to those of the merged section.
void rank_suffixes(sort_state& work, section left, section right, const lf_index& index, gap_array& gaps);

}  // namespace plcp_em::bwt
