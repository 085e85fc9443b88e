// The BWT of an integer text. This is the one step that works in RAM, outside the budget: sdsl sorts the suffixes.
#pragma once

#include "format/packed_array.hpp"
#include "io/job.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::cli {

/// Writes the BWT of the rotations of `text`, as an `int_vector<>` of its width, and a rate-32 samples file.
void write_integer_bwt(io::job& job, const format::packed_array& text, io::sink& bwt, io::sink& isa_samples,
                       sdsl_format generation);

}  // namespace plcp_em::cli
