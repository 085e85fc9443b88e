// The suffix tree that `plcp-em cst` writes: `sdsl::cst_sct3<csa_wt<>, lcp_support_sada<>>`.
#pragma once

#include "io/job.hpp"
#include "plcp/input.hpp"

namespace plcp_em::cli {

// Both build the tree of a linear byte string in RAM and serialize it. `sdsl::construct_em` does the work in the
// job's whole budget, and they return its report.

report write_tree(io::job& job, const format::packed_array& text, io::sink& out);
report write_tree(io::job& job, const plcp::input& from, io::sink& out);

/// The report of a job that has called `write_tree`, with the facts and phases of `tree` in their place.
report with_tree(const report& job, const report& tree);

}  // namespace plcp_em::cli
