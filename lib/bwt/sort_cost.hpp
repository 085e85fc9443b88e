// A model of the builder's time: for the length of its leaves, the time that a job has left, and advice on its budget.
#pragma once

#include "bwt/planner.hpp"

namespace plcp_em::bwt {

/// The rows of all merges that are left when `leaves` are not yet in the tail, and blocks have `block_leaves`.
u64 merge_work(const sort_plan& plan, u64 size, u64 leaves, u64 block_leaves);

/// Of sorting and merging all leaves, in the units of `io::forecast`.
double sort_cost(const text_shape& text, const sort_plan& plan);

/// Whether a run of so many seconds leaves ample time to save after a leaf, even on a slow machine.
bool is_sorted_in_time(u64 leaf_symbols, double seconds_per_run);

/// Tells the job which phases come, and advises its user if more RAM would gain much.
void expect_phases(io::job& job, const text_shape& text, const sort_means& means, const sort_plan& plan);

}  // namespace plcp_em::bwt
