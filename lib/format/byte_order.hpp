// Which bytes an array holds, and the codes that make them sort as the user says.
#pragma once

#include <optional>

#include "format/views.hpp"

namespace plcp_em::format {

/// How often each byte occurs.
using byte_histogram = std::array<u64, 256>;

byte_histogram sum_of(span<const byte_histogram> parts);
byte_histogram histogram_of(io::job& job, const packed_array& symbols, const char* phase = "scan text");

inline u64 count_of(const byte_histogram& counts, std::string_view letters) {
    u64 sum = 0;
    for (const char letter : letters) sum += counts[static_cast<u8>(letter)];
    return sum;
}

/// Numbers the symbols of `order` from 1 on. Returns nothing if those that occur keep the order of their bytes.
/// Throws an `input_error` for the file `name` unless each of them is listed once.
std::optional<byte_codes> reorder(const std::string& name, const byte_histogram& counts, const std::string& order,
                                  std::optional<u8> terminator);

/// The reverse: the byte of each code. Without `codes`, each is its own.
std::array<u8, 256> letters_of(const std::optional<byte_codes>& codes);

}  // namespace plcp_em::format
