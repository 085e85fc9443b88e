// The BWT of an integer text. This is the one step that works in RAM, outside the budget: sdsl sorts the suffixes.
#pragma once

#include "io/job.hpp"
#include "plcp/input.hpp"

namespace plcp_em::cli {

/// Writes an `int_vector<>` of the text's width, and a rate-32 samples file. A linear `text` ends in its only 0.
void write_integer_bwt(io::job& job, const format::packed_array& text, plcp::string_shape shape, io::sink& bwt,
                       io::sink& isa_samples, sdsl_format generation);

}  // namespace plcp_em::cli
