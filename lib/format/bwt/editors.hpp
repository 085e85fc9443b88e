// What an editor may have done inside a raw BWT. What cannot be undone is named.
#pragma once

#include "format/bwt/bwt_file.hpp"
#include "format/byte_order.hpp"

namespace plcp_em::format {

/// Throws an `input_error` for UTF-16 and UTF-32. A circular BWT may hold any bytes, so it gets a warning.
void check_encoding(io::job& job, const seekable_file& bwt, const byte_histogram& counts, string_shape shape);

/// If the terminators are newlines and a CR stands before each, and nowhere else, replaces the BWT by a copy without
/// CRs.
void undo_crlf(io::job& job, bwt_file& file, byte_histogram& counts);

/// Warns of line ends that are read as symbols or terminators. ropebwt's text is refused with any.
void check_line_ends(io::job& job, const bwt_file& file, const byte_histogram& counts, const inputs& how);

/// A sentence for `bwt_file::doubts` if the terminators are newlines, or were, and an editor may have been at them.
std::string doubt_about_line_ends(const bwt_file& file, const byte_histogram& counts);

}  // namespace plcp_em::format
