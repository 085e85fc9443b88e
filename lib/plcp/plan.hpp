// How the budget is spent.
#pragma once

#include <optional>

#include "io/bits.hpp"

namespace plcp_em::plcp {

/// Overrides of what the plan would choose, with which tests cross every boundary on small inputs.
struct tuning {
    std::optional<u64> resident_bytes;  ///< Scratch that stays in RAM.
    std::optional<size_t> page_bytes;   ///< Of scratch; a power of two, at least 64.
};

}  // namespace plcp_em::plcp
