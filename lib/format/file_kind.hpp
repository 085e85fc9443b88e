// Telling what a file is, from its name or its first bytes.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>

#include "format/sdsl/int_vector.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::format {

/// Whether the last extension is one of these, in any letter case.
bool has_extension(std::string path, std::initializer_list<std::string_view> extensions);
/// The format that a path's extension stands for, in any letter case, and behind that of a compression.
text_format format_by_extension(const std::string& path);
/// `path` without the extension of a compression.
std::string unpacked_name(std::string path);
inline bool has_packed_extension(const std::string& path) {
    return unpacked_name(path) != path;
}

bool is_named_as_heads(const std::string& path);

/// The first `most` bytes, or all.
std::string head_of(const io::source& file, size_t most);

std::string hex_digits(u8 byte);
/// A byte as messages show it: 'A', or byte 0x07.
std::string describe_byte(u8 byte);

/// UTF-16 or UTF-32, as iconv calls it, if `head` starts with its byte-order mark. Else empty.
std::string marked_encoding(std::string_view head);
/// The same for the start of a file of letters, whose zeros tell too.
std::string wide_encoding(std::string_view head);

/// The first byte that is no white space and no byte-order mark, behind any comment lines. UTF-16's zeros are passed.
char first_letter(std::string_view head);

constexpr std::string_view npy_magic = "\x93NUMPY";
inline bool starts_like_npy(std::string_view head) {
    return head.substr(0, npy_magic.size()) == npy_magic;
}

/// Whether the header and the size of `file` are exactly those of one `int_vector`, and `trailer_bytes` more.
bool is_int_vector(const io::source& file, u64 trailer_bytes = 0);

/// The same, but not for a `bit_vector` of sdsl 2, which is all that may be left of a PLCP file.
bool is_vector_of_values(const io::source& file);

/// Whether a file starts like an `int_vector`, whatever its size: a bit count has zeros in its high bytes.
bool starts_like_int_vector(std::string_view head);

/// Whether `file` starts like a PLCP file: 2n - 1 bits, and then n.
bool is_like_plcp_file(const io::source& file);

/// Whether `file` is a vector of sdsl 2 that has no width in its header, and might have a wider one than 8.
bool leaves_width_open(const io::source& file);
constexpr const char* open_width_warning =
    "is read as bytes, but its header leaves the width open; name it with `inputs::fixed_width`, such as 8 or 32";

/// Parses an `int_vector<>` or one of fixed width, whichever `file` is. `fixed_width` counts where sdsl 2 has none.
packed_array open_any_int_vector(const io::shared_source& file, unsigned fixed_width = 8);

}  // namespace plcp_em::format
