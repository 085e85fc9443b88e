// The thresholds of a BWT's runs, and the suffix array at their ends, by one walk back to rank order.
// docs/thresholds.md defines them.
#pragma once

#include "thresholds/runs.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::thresholds {

struct threshold_sinks {
    run_sinks runs;
    io::sink *values, *ranks;
    io::sink *first_samples = nullptr, *last_samples = nullptr;  ///< Both or neither.
    /// If set, it is told the number of runs before the walk.
    std::function<void(u64 runs)> on_runs = nullptr;
};

/// `plcp` has the one of position p at bit PLCP[p] + 2p. No walk may follow.
void write_thresholds(walk::workspace& work, format::packed_array plcp, const threshold_sinks& to,
                      const file_form& form);

}  // namespace plcp_em::thresholds
