// Circular strings that are powers: the paper's `detectPeriod`, and the reduction to the primitive root.
#pragma once

#include <functional>

#include "walk/workspace.hpp"

namespace plcp_em::plcp {

/// Calls `use` with a workspace for the string's primitive root, which is the string itself unless it is circular.
/// Throws an `input_error` if a walk of `use` shows the input to be wrong.
void with_primitive_root(io::job& job, const walk::bwt_arrays& from, const walk::tuning& overrides,
                         const std::function<void(walk::workspace&)>& use);

}  // namespace plcp_em::plcp
