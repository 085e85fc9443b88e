// The commands. Each runs in one job, so that the budget and the accounts cover all its steps.
#pragma once

#include "cli/request.hpp"
#include "cli/summary.hpp"
#include "io/job.hpp"

namespace plcp_em::cli {

/// Carries out `asked` and finishes the job.
summary run_command(io::job& job, const request& asked);

}  // namespace plcp_em::cli
