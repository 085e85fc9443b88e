// A model of the builder's time, for the time that a job has left and for advice on its budget.
#pragma once

#include "bwt/planner.hpp"

namespace plcp_em::bwt {

/// The rows of all merges that are left when `leaves` are not yet in the tail, and blocks have `block_leaves`.
u64 merge_work(const sort_plan& plan, u64 size, u64 leaves, u64 block_leaves);

/// Tells the job which phases come, and advises its user if more RAM would at least halve the time of the whole job.
void expect_phases(io::job& job, const text_shape& text, const sort_means& means, const sort_plan& plan);

}  // namespace plcp_em::bwt
