// Circular strings that are powers: the paper's `detectPeriod`, and the reduction to the primitive root.
#pragma once

#include "walk/bwt_arrays.hpp"

namespace plcp_em::plcp {

/// The BWT of the string's primitive root, which is the string itself unless it is circular.
format::packed_array primitive_root(io::job& job, const walk::bwt_arrays& from);

}  // namespace plcp_em::plcp
