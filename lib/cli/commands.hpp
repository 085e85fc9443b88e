// The commands. Each is one call of the library.
#pragma once

#include "corpus_summary.hpp"
#include "request.hpp"

namespace plcp_em::cli {

/// For those that make files or check them. Only `verify` proves something, and only `dedup` fills `corpus`.
verdict run_command(const request& asked, const options& settings, corpus_summary& corpus);

/// For those that only print.
void print_file(const request& asked);

report write_tree(const inputs& from, const output_file& tree, const options& settings);

}  // namespace plcp_em::cli
