// A file with a string on each line.
#pragma once

#include "format/spool.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::format {

/// Copies `in` with a 0 for each line end, be it LF, CR LF or CR, and without a byte-order mark at a line's start.
/// Returns the lines.
u64 copy_lines(io::job& job, byte_stream& in, spool& copy, io::writer& out);

}  // namespace plcp_em::format
