// Writing PLCP files as a stream. docs/formats.md describes them.
#pragma once

#include "format/plcp_file.hpp"
#include "format/select_support.hpp"

namespace plcp_em::format {

/// The select structure waits in scratch until the vector has been written.
class plcp_writer {
  public:
    plcp_writer(io::scratch_space& space, io::sink& out, sdsl_format format, u64 entries);

    /// Both must be given all words of the vector, in order. Two threads may do that at once.
    void write(const_bytes words) { out_.write(words); }
    void index(const_bytes words) { select_.add(words); }
    void finish(const std::optional<rotation>& circular);

  private:
    /// A part of the select structure.
    struct staged_part {
        explicit staged_part(io::scratch_space& space);
        staged_part(const staged_part&) = delete;
        void copy_to(io::writer& out, io::reader& in);

        io::scratch_file file;
        io::writer bytes;
        io::bit_writer bits;
    };

    void stage(const superblock& next);

    io::memory_budget* budget_;
    sdsl_format format_;
    io::writer out_;
    select_builder select_;
    staged_part firsts_, short_flags_, superblocks_;
    bool all_short_ = true;
};

}  // namespace plcp_em::format
