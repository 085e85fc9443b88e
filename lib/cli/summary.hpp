// What a finished command says about itself, to people or as JSON.
#pragma once

#include "request.hpp"

namespace plcp_em::cli {

/// Prints what `asked.quiet` and `asked.json` call for.
void print_summary(const request& asked, const verdict& done);

}  // namespace plcp_em::cli
