// Checks a PLCP file against a BWT, by a method that has nothing in common with the rounds or the text comparison.
#pragma once

#include <string>

#include "format/sdsl/plcp_file.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::verify {

struct proof {
    std::string in_words;
    double error_probability = 0;  ///< At most this likely does a wrong file pass.
};

class checker {
  public:
    /// Takes its RAM, before a workspace plans for the rest.
    checker(io::job& job, unsigned symbol_bits, const walk::tuning& = {});

    /// Throws an `input_error` if the file is not the string's PLCP vector. Fills in the job's report.
    proof check(walk::workspace& work, const format::plcp_file& file) const;

  private:
    u64 max_symbols_;
    io::memory_share symbols_;
};

}  // namespace plcp_em::verify
