// The ranks at which the searches of a merge start.
#pragma once

#include "bwt/merge/lf_index.hpp"
#include "bwt/merge/merge.hpp"

namespace plcp_em::bwt {

/// The ranks among the suffixes of the section on top of `sorted`, whose index is given, of the suffixes at
/// `positions`. These rise, and lie behind the start of the next section. `spare` has `sa_samples::ram_bytes`.
std::vector<u64> start_ranks(const sort_state& work, const section_stack& sorted, const lf_index& index,
                             const std::vector<u64>& positions, bytes spare);

}  // namespace plcp_em::bwt
