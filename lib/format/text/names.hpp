// A file of names: one on each line, for the strings of a collection in their order.
#pragma once

#include <optional>
#include <string>

#include "format/byte_stream.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::format {

class name_reader {
  public:
    name_reader(io::job& job, io::shared_source file);

    /// The first word of the next line, which may be empty. Unset behind the last line.
    std::optional<std::string> next();

  private:
    io::shared_source file_;
    io::reader in_;
};

}  // namespace plcp_em::format
