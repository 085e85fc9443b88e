#include "format/corpus/characters.hpp"

#include <charconv>
#include <string_view>

namespace plcp_em::format {
namespace {

constexpr size_t code_unit_bytes = 6;

/// Of a backslash, a u and four digits.
std::optional<u32> code_unit_of(std::string_view from) {
    u32 unit = 0;
    if (from.size() < code_unit_bytes || from.substr(0, 2) != "\\u") return std::nullopt;
    const char* end = from.data() + code_unit_bytes;
    return std::from_chars(from.data() + 2, end, unit, 16).ptr == end ? std::optional(unit) : std::nullopt;
}

escape as_utf8(u32 code, size_t stored_bytes) {
    escape made{stored_bytes, code < 0x80 ? 1U : code < 0x800 ? 2U : code < 0x10000 ? 3U : 4U, {}};
    for (size_t i = made.size - 1; i > 0; --i, code >>= 6) made.utf8[i] = static_cast<u8>(0x80 | (code & 0x3f));
    made.utf8[0] = static_cast<u8>(made.size == 1 ? code : 0xff00U >> made.size | code);
    return made;
}

}  // namespace

// The Unicode Standard, table 3-7.
size_t utf8_bytes(const_bytes from) {
    const u8 first = from[0];
    const size_t size = first < 0xc2 || first > 0xf4 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    if (size == 1 || from.size() < size) return 1;
    const u8 least = first == 0xe0   ? 0xa0
                     : first == 0xf0 ? 0x90
                                     : 0x80,
             most = first == 0xed   ? 0x9f
                    : first == 0xf4 ? 0x8f
                                    : 0xbf;
    bool is_whole = from[1] >= least && from[1] <= most;
    for (size_t i = 2; i < size; ++i) is_whole = is_whole && (from[i] & 0xc0) == 0x80;
    return is_whole ? size : 1;
}

std::optional<escape> decode_escape(const_bytes from) {
    constexpr std::string_view letters = "nt\"\\/rbf", meanings = "\n\t\"\\/\r\b\f";
    const std::string_view text = as_chars(from);
    for (size_t i = 0; i < letters.size() && text.size() > 1; ++i) {
        if (text[1] == letters[i]) return escape{2, 1, {static_cast<u8>(meanings[i])}};
    }
    const std::optional<u32> high = code_unit_of(text);
    if (!high) return std::nullopt;
    const std::optional<u32> low =
        *high >> 10 == 0xd800 >> 10 ? code_unit_of(text.substr(code_unit_bytes)) : std::nullopt;
    if (!low || *low >> 10 != 0xdc00 >> 10) return as_utf8(*high, code_unit_bytes);
    return as_utf8(0x10000 + ((*high & 0x3ff) << 10 | (*low & 0x3ff)), 2 * code_unit_bytes);
}

}  // namespace plcp_em::format
