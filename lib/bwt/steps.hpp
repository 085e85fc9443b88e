// The three steps of the BWT builder, and the driver that runs them.
#pragma once

#include "bwt/sort_state.hpp"

namespace plcp_em::bwt {

/// Notes where the search will start when two unsorted neighbours are merged. Their pivot is the suffix behind `right`.
void note_end_rank(sort_state& work, section left, section right);

/// Makes the first suffix of `right` the pivot of `left`. The suffix behind `right` must be the pivot of the last
/// `left.size()` positions of the two.
void change_pivot(sort_state& work, section left, section right);

/// Sorts every leaf. The pivot of each is the suffix just behind it.
void sort_leaves(sort_state& work);

/// The memory that `merge` needs.
size_t merge_bytes(const sort_state& work, u64 left_rows);

/// Makes one sorted section of two neighbours. `left` is at most a block.
void merge(sort_state& work, section left, section right, bytes memory);

/// Makes one sorted section of the whole text.
void sort_suffixes(sort_state& work);

}  // namespace plcp_em::bwt
