// Telling what a file is, from its name or its first bytes.
#pragma once

#include <optional>
#include <string>

#include "format/sdsl/int_vector.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em::format {

/// The format that a path's extension stands for, in any letter case.
text_format format_by_extension(const std::string& path);

/// Throws an `input_error` if `head`, the start of a FASTA or FASTQ file, shows UTF-16 or compressed data.
void refuse_foreign_encoding(const std::string& name, const_bytes head);

/// Whether the header and the size of `file` are exactly those of one `int_vector`.
bool is_int_vector(const io::source& file);

/// Whether `file` starts like an `int_vector`, whatever its size: a bit count has zeros in its high bytes.
bool starts_like_int_vector(const io::source& file);

/// Parses an `int_vector<8>` or an `int_vector<>`, whichever `file` is.
packed_array open_any_int_vector(const io::shared_source& file);

}  // namespace plcp_em::format
