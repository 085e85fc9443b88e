// The three steps of the BWT builder, and the driver that runs them.
#pragma once

#include "bwt/workspace.hpp"

namespace plcp_em::bwt {

/// Notes where the search will start when two unsorted neighbours are merged. Their pivot is the suffix behind `right`.
void note_end_rank(workspace& work, piece left, piece right);

/// Makes the first suffix of `right` the pivot of `left`. The suffix behind `right` must be the pivot of the last
/// `left.size()` positions of the two.
void change_pivot(workspace& work, piece left, piece right);

/// Sorts every leaf. The pivot of each is the suffix just behind it.
void sort_leaves(workspace& work);

/// The memory that `merge` needs.
size_t merge_bytes(const workspace& work, u64 left_rows);

/// Makes one sorted piece of two neighbours. `left` is at most a block.
void merge(workspace& work, piece left, piece right, bytes memory);

/// Makes one sorted piece of the whole text.
void sort_suffixes(workspace& work);

}  // namespace plcp_em::bwt
