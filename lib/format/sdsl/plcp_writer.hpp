// Writing PLCP files as a stream. docs/formats.md describes them.
#pragma once

#include "format/sdsl/plcp_file.hpp"
#include "format/sdsl/select_writer.hpp"

namespace plcp_em::format {

class plcp_writer {
  public:
    plcp_writer(io::scratch_space& space, io::sink& out, sdsl_format format, u64 entries);

    /// Both must be given all words of the vector, in order. Two threads may do that at once.
    void write(const_bytes words) { out_.write(words); }
    void index(const_bytes words) { select_.add(words); }
    void finish(const std::optional<rotation>& circular);

  private:
    io::writer out_;
    select_writer select_;
};

}  // namespace plcp_em::format
