// What every construction starts with: checked input, a plan, scratch space, and the BWT recoded for LF.
#pragma once

#include "lf/levels.hpp"
#include "plcp/input.hpp"
#include "plcp/plan.hpp"
#include "plcp/samples.hpp"

namespace plcp_em::plcp {

/// From here on, n and all ranks and positions are those of the primitive root. A linear string is its own root.
struct workspace {
    /// Throws an `input_error` for what is wrong at first sight, and an `io_error` if the disk is plainly too small.
    workspace(io::job& owner, const input& given, const tuning& overrides);

    io::memory_budget& memory() const { return job.memory(); }
    const lf::geometry& shape() const { return layout.shape; }
    u64 n() const { return root_bwt.size; }

    io::job& job;
    const input from;
    const format::packed_array root_bwt;
    const lf::symbol_codes codes;
    const plan layout;
    io::scratch_space space;
    /// These two are reset after the last walk, to free their disk.
    std::optional<lf::bwt_levels> levels;
    std::optional<walk_samples> samples;
};

}  // namespace plcp_em::plcp
