// Warnings about a text that is read as it was asked to be, but may have been meant otherwise.
#pragma once

#include "format/byte_stream.hpp"
#include "format/text/text_file.hpp"

namespace plcp_em::format {

/// For a file that is taken as raw bytes only because nothing says otherwise.
void doubt_raw_text(io::job& job, const io::source& file, const inputs& how);

/// For a file that is read as an `int_vector`.
void doubt_vector_text(io::job& job, const text_file& text, const inputs& how);

void doubt_lines(io::job& job, byte_stream& in);

}  // namespace plcp_em::format
