// From the bytes of a BWT, in whatever form they were stored, to the engine's symbols.
#pragma once

#include "format/bwt/bwt_file.hpp"
#include "format/byte_order.hpp"

namespace plcp_em::format {

constexpr const char* ropebwt_letters = "$ACGTN";

/// ropebwt sorts N behind T, most other tools before it, and a file of letters does not tell.
bool leaves_order_open(const byte_histogram& counts, std::optional<u8> terminator);

/// A sentence for `bwt_file::doubts`, if a BWT that is read in ropebwt's order may have been sorted by value.
std::string doubt_about_order(const byte_histogram& counts, std::optional<u8> terminator, const inputs& how);

/// Checks the number of terminators against `shape` and the file's format. `shown` is the terminator in words.
void count_strings(bwt_file& file, u64 terminators, const std::string& shown, string_shape shape);

/// Checks `file.terminator` and `order` against `counts`, and notes them in `file`. Returns each byte's symbol.
byte_codes settle_letters(bwt_file& file, const byte_histogram& counts, const std::string& order, string_shape shape);

}  // namespace plcp_em::format
