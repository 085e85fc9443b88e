// `write_text` of <plcp_em/products.hpp> for one file. That supersedes `read_text`, which goes on working.
#pragma once

#include "plcp_em/products.hpp"

namespace plcp_em {

/// Reads `text`, which may be a pipe or "-" for standard input, and writes it as sdsl caches texts.
text_report read_text(const input_file& text, const output_file& out, sdsl_format format, const text_options& = {},
                      const options& = {});

}  // namespace plcp_em
