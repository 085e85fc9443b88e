// Checks a PLCP file against a BWT, by a method that has nothing in common with the rounds or the text comparison.
#pragma once

#include <string>

#include "format/sdsl/plcp_file.hpp"
#include "walk/bwt_arrays.hpp"
#include "walk/plan.hpp"

namespace plcp_em::verify {

struct proof {
    std::string in_words;
    double error_probability = 0;  ///< At most this likely does a wrong file pass.
};

/// Throws an `input_error` if the file is not the PLCP vector of `from`. Fills in the job's report.
proof check_plcp(io::job& job, const walk::bwt_arrays& from, const format::plcp_file& file, const walk::tuning& = {});

}  // namespace plcp_em::verify
