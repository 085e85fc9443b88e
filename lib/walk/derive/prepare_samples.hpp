// From whatever ties ranks to positions, to ISA samples at a rate that is good to walk from.
#pragma once

#include "walk/workspace.hpp"

namespace plcp_em::walk {

/// Sets `work.samples`: thins out the given ones, picks them from the suffix array, or derives them.
void prepare_samples(workspace& work);

/// After a `walk_failure`: throws the `proof_failure` that names the wrong file.
[[noreturn]] void blame_input(workspace& work);

}  // namespace plcp_em::walk
