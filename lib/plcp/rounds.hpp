// The rounds of the paper's `PLCPexternal`, and the choice of when to leave the rest to text comparison.
#pragma once

#include "plcp/rank_gains.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::plcp {

/// After k rounds, the marks are the paper's S: the ranks whose LCP value is below k.
rank_gains run_rounds(walk::workspace& work);

}  // namespace plcp_em::plcp
