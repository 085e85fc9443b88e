// What is left to do once each option has been read by itself.
#pragma once

#include "request.hpp"
#include "text_files.hpp"

namespace plcp_em::cli {

/// Lists the files of the text, and chooses the folder for scratch. Throws a `usage_error` for options that conflict.
void settle(request& asked, const command_line& words);

}  // namespace plcp_em::cli
