// ISA samples from the BWT alone. The paper takes them as given.
#pragma once

#include "lf/trees/levels.hpp"
#include "walk/plan.hpp"

namespace plcp_em::walk {

/// One suffix whose rank and position are both known.
struct known_suffix {
    u64 rank, position;
};

/// Returns ISA[0], ISA[layout.stride], ..., or nothing if LF is not one cycle.
/// `origin` lies at the first position or the last.
std::optional<format::packed_array> derive_samples(const lf::bwt_levels& bwt, const plan& layout, known_suffix origin);

}  // namespace plcp_em::walk
