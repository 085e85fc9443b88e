// Checks a PLCP file against a BWT, by a method that has nothing in common with the rounds or the text comparison.
#pragma once

#include <string>

#include "io/job.hpp"
#include "plcp/input.hpp"
#include "plcp/plan.hpp"

namespace plcp_em::verify {

struct verdict {
    u64 n = 0;
    u64 max_lcp = 0;
    double error_probability = 0;  ///< At most this likely does a wrong file pass.
    std::string proved;            ///< In words.
};

/// Throws an `input_error` if the file is not the PLCP vector of `from`.
verdict verify_plcp(io::job& job, const plcp::input& from, const io::shared_source& plcp_file,
                    const plcp::tuning& = {});

}  // namespace plcp_em::verify
