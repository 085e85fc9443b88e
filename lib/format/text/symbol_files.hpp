// Texts whose files need no parsing: raw bytes and integers, `int_vector` and .npy.
#pragma once

#include "format/text/text_file.hpp"

namespace plcp_em::format {

/// 0 if the file tells.
unsigned symbol_bytes_of(text_format format);

/// One file is read in place. Several are joined in scratch, under `name`.
text_file open_symbol_files(io::job& job, const inputs& how, const std::string& name);

/// The position of the first `symbol`.
std::optional<u64> find_symbol(io::job& job, const packed_array& text, u64 symbol);

/// Throws an `input_error` if `text` holds 2^64 - 1, other than as its separator. Its symbols could not be raised by
/// one.
void require_room_for_terminator(io::job& job, const packed_array& text, u64 separator = 0);

}  // namespace plcp_em::format
