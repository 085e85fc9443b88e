// Merging two sorted sections into one.
#pragma once

#include <vector>

#include "bwt/storage/sort_state.hpp"

namespace plcp_em::bwt {

/// Sorted sections that follow one another up to the end of the text. The last one in the text comes first.
using section_stack = std::vector<section>;

/// The most memory that `merge` needs, and the most that it has a use for.
u64 most_merge_bytes(u64 left_rows, unsigned sigma, u64 sa_sample_distance);
u64 ample_merge_bytes(u64 left_rows, unsigned sigma, u64 sa_sample_distance);
/// What `merge` needs in `sort_state::merge_buffers`, whatever the sections.
u64 merge_buffer_bytes(const sort_plan& plan);

/// Merges the two sections on top of the stack, and returns the memory that this needs, which depends on how well the
/// left one compresses. If that is more than there is, nothing has changed.
u64 merge(sort_state& work, section_stack& sorted, bytes memory);

}  // namespace plcp_em::bwt
