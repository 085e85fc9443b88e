// Circular strings that are powers: the paper's `detectPeriod`, and the reduction to the primitive root.
#pragma once

#include "format/packed_array.hpp"
#include "io/job.hpp"

namespace plcp_em::plcp {

/// The largest e for which the string is w^e. Its BWT is then that of w with each symbol written e times, so e is the
/// greatest common divisor of the run lengths.
u64 find_exponent(io::job& job, const format::packed_array& bwt);

/// A view of every `step`-th element of `array`, which needs no disk.
format::packed_array every_nth(const format::packed_array& array, u64 step);

}  // namespace plcp_em::plcp
