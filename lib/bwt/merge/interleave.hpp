// The end of a merge: its gaps are applied to the two BWTs and to the left section's rows.
#pragma once

#include "bwt/merge/gap_counters.hpp"

namespace plcp_em::bwt {

/// What `interleave` takes of the merge buffers.
u64 interleave_buffer_bytes(const sort_plan& plan);

/// Unpacks as many gaps at a time as `memory` holds, which is at least a `gap_array` of one bucket.
void interleave(sort_state& work, section left, section right, gap_counters& counters, bytes memory);

}  // namespace plcp_em::bwt
