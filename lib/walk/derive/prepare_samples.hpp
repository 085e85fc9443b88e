// From whatever ties ranks to positions, to ISA samples at a rate that is good to walk from.
#pragma once

#include <functional>

#include "walk/workspace.hpp"

namespace plcp_em::walk {

/// Sets `work.samples` and calls `use`, which may walk. Turns a `walk_failure` into the `input_error` that names the
/// wrong file. Then frees the workspace's scratch.
void run_walks(workspace& work, const std::function<void(workspace&)>& use);

}  // namespace plcp_em::walk
