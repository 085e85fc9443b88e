// The library's messages name an option as a C++ caller sets it, in backticks. The program names it by its flag.
#pragma once

#include <string>

namespace plcp_em::cli {

/// Turns "give `text_options::format = raw`" into "give --format raw".
std::string with_flags(std::string message);

}  // namespace plcp_em::cli
