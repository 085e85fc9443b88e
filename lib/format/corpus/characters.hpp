// The characters of a text, as a file stores them.
#pragma once

#include <array>
#include <optional>

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::format {

/// A pair of escaped surrogates.
constexpr size_t max_stored_character_bytes = 12;

/// 1 for a byte that starts no character of UTF-8.
size_t utf8_bytes(const_bytes from);

struct escape {
    size_t stored_bytes, size;
    std::array<u8, 4> utf8;  ///< A lone surrogate gets three bytes, as if it were a character.
};

/// `from` starts with a backslash. Unset if that starts no escape of JSON.
std::optional<escape> decode_escape(const_bytes from);

}  // namespace plcp_em::format
