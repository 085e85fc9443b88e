// Writing a `select_support_mcl` as a stream, in the layout that select_support.hpp describes.
#pragma once

#include "format/sdsl/int_vector.hpp"
#include "format/sdsl/select_support.hpp"

namespace plcp_em::format {

/// Its parts wait in scratch until all words have been seen.
class select_writer {
  public:
    /// For a vector of `bits` bits.
    select_writer(io::scratch_space& space, sdsl_format format, u64 bits);

    /// Takes the next whole words of the vector.
    void add(const_bytes words) { builder_.add(words); }
    void finish(io::writer& out);

  private:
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
    select_builder builder_;
    staged_part firsts_, short_flags_, superblocks_;
    bool all_short_ = true;
};

}  // namespace plcp_em::format
