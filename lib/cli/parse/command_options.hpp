// The program's commands and their options. The help, the man page and the completion follow from them.
#pragma once

#include <CLI/App.hpp>

#include "request.hpp"

namespace plcp_em::cli {

/// Gives `app` all commands and options. Parsing fills the requests, one for each command.
std::vector<request> add_commands(CLI::App& app);

}  // namespace plcp_em::cli
