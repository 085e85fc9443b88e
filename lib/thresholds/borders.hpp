// Finds the ranks at which the runs of a BWT start and end.
#pragma once

#include "walk/to_rank/run_filter.hpp"

namespace plcp_em::thresholds {

walk::run_borders find_borders(walk::workspace& work);

}  // namespace plcp_em::thresholds
