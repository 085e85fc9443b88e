// A BWT that is stored as runs: telling its format, its terminator and its order.
#pragma once

#include "format/bwt/bwt_file.hpp"

namespace plcp_em::format {

/// The run-length format that the start of `file` shows. None of them starts as a raw BWT with one 0 can.
std::optional<bwt_format> run_format_of(const io::source& file);

bwt_file open_run_bwt(io::job& job, const io::shared_source& file, bwt_format format, const inputs& how);

}  // namespace plcp_em::format
