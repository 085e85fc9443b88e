// Warnings about a text that is read as it was asked to be, but may have been meant otherwise.
#pragma once

#include "format/spool.hpp"
#include "format/text/text_file.hpp"

namespace plcp_em::format {

/// For a file that is taken as raw bytes only because nothing says otherwise. Returns whether it has warned.
bool warn_about_raw_text(io::job& job, const seekable_file& file, const inputs& how);

/// For a file that is read as raw integers of `symbol_bytes` bytes. Returns whether it has warned.
bool warn_about_raw_integers(io::job& job, const seekable_file& file, unsigned symbol_bytes, const inputs& how);

/// For a file that is read as an `int_vector`.
void warn_about_vector_text(io::job& job, const text_file& text, const inputs& how);

/// For a file that is read in `format`, and starts with `head`. Returns whether it has warned.
bool warn_about_format(io::job& job, const origin& from, std::string_view head, text_format format);

}  // namespace plcp_em::format
