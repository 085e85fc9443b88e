// Views that translate a file as it is read, so that the engine gets the form it wants and nothing is copied.
// They hold no buffer, and any number of threads may read them at once.
#pragma once

#include <array>

#include "format/packed_array.hpp"

namespace plcp_em::format {

/// The value that stands for each byte.
using byte_codes = std::array<u16, 256>;

/// Byte b becomes b + `offset`.
byte_codes ascending_codes(unsigned offset);

/// The same bytes, which messages call `name`.
io::shared_source renamed(io::shared_source source, std::string name);

/// `symbols`, then a 0.
packed_array with_terminator(const packed_array& symbols);

/// `symbols`, of a width that is a multiple of 8, with a 0 inserted so that it stands at `index`.
packed_array with_zero_at(const packed_array& symbols, u64 index);

/// `symbols`, of a width that is a multiple of 8, as `rows` of one length, with a 0 behind each.
packed_array with_row_ends(const packed_array& symbols, u64 rows);

/// The codes of `symbols`, which are bytes. The width is 8 if all codes fit, else 16.
packed_array recoded(const packed_array& symbols, const byte_codes& codes);

/// Each of `symbols` plus one, which frees 0 for the terminator. None may be 2^64 - 1. Bytes get the width 16.
packed_array plus_one(const packed_array& symbols);

/// `symbols`, of a width that is a multiple of 8, in the other byte order.
packed_array byte_swapped(const packed_array& symbols);

/// `symbols` with 0 for `separator`, and `separator` for 0. The width is rounded up to whole bytes.
packed_array with_zero_swapped(const packed_array& symbols, u64 separator);
/// From that to an order in which only the separator is 0: every other symbol is one more than it was at first.
packed_array raised_above_separator(const packed_array& swapped, u64 separator);

}  // namespace plcp_em::format
