// From a job's inputs to the workspace in which its product is made.
#pragma once

#include "api/open_inputs.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::api {

using product_steps = std::function<void(walk::workspace&)>;

/// Builds the BWT if there is only a text, and calls `make` with a workspace that is ready to walk. If the BWT proves
/// wrong and its file can be read in another way, `make` is called again. So it must walk before it writes.
void with_workspace(io::job& job, open_inputs& in, const product_steps& make);

/// The same for one reading of a BWT.
void with_workspace(io::job& job, const walk::bwt_arrays& from, const walk::tuning& overrides,
                    const product_steps& make);

}  // namespace plcp_em::api
