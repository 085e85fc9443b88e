#include "format/compression/containers.hpp"

#include <array>

#include "format/file_kind.hpp"

namespace plcp_em::format {
namespace {

using namespace std::string_view_literals;

constexpr container gzip{"gzip", "gzip -dc < {in}", gzip_decoder, &gzip_encoder},
    xz{"xz", "xz -dc < {in}", xz_decoder, &xz_encoder}, lzma{"lzma", "xz -dc < {in}", lzma_decoder},
    bzip2{"bzip2", "bzip2 -dc < {in}", bzip2_decoder, &bzip2_encoder},
    zstd{"zstd", "zstd -dc < {in}", zstd_decoder, &zstd_encoder};
constexpr container compress{"compress (.Z)", "gzip -dc < {in}", nullptr}, lz4{"lz4", "lz4 -dc < {in}", nullptr},
    lzip{"lzip", "lzip -dc < {in}", nullptr}, lzop{"lzop", "lzop -dc < {in}", nullptr},
    snappy{"snappy", "snzip -dc < {in}", nullptr}, zip{"zip", "unzip -p {file}", nullptr},
    seven_zip{"7z", "7z e -so {file}", nullptr}, rar{"rar", "unrar p -inul {file}", nullptr},
    tar{"tar", "tar -xOf - < {in}", nullptr};

struct magic_number {
    const container* kind;
    std::string_view start;  ///< A '?' stands for any byte.
    size_t offset = 0;
};

constexpr std::array<magic_number, 15> magic_numbers{{{&gzip, "\x1f\x8b\x08"},
                                                      {&xz, "\xfd\x37zXZ\0"sv},
                                                      {&bzip2, "BZh?1AY&SY"},
                                                      {&bzip2, "BZh?\x17rE8P\x90"},  // empty
                                                      {&zstd, "\x28\xb5\x2f\xfd"},
                                                      {&lz4, "\x04\x22\x4d\x18"},
                                                      {&lz4, "\x02\x21\x4c\x18"},  // its legacy frame
                                                      {&lzip, "LZIP\x01"},
                                                      {&lzop, "\x89LZO\0\r\n\x1a\n"sv},
                                                      {&snappy, "\xff\x06\0\0sNaPpY"sv},
                                                      {&zip, "PK\x03\x04"},
                                                      {&seven_zip, "7z\xbc\xaf\x27\x1c"},
                                                      {&rar, "Rar!\x1a\x07"},
                                                      {&tar, "ustar\0"sv, 257},
                                                      {&tar, "ustar  \0"sv, 257}}};

bool has_magic(std::string_view head, const magic_number& magic) {
    // Data that is cut off within its magic counts too, once that cannot be plain text.
    const std::string_view found = head.substr(std::min(magic.offset, head.size()), magic.start.size());
    const bool is_telling = found.size() == magic.start.size() ||
                            (found.size() >= 2 && magic.offset == 0 && static_cast<u8>(found[0] | found[1]) > 127);
    const auto fits = [](char byte, char wanted) { return wanted == '?' || wanted == byte; };
    return is_telling && std::equal(found.begin(), found.end(), magic.start.begin(), fits);
}

/// The 16 magic numbers from 0x184D2A50 on (RFC 8878, section 3.1.2).
bool starts_skippable_frame(std::string_view head) {
    return head.size() >= 4 && (head[0] & 0xf0) == 0x50 && head.substr(1, 3) == "*M\x18";
}

/// The third byte has the longest code, of 9 to 16 bits, and a flag in its top bit.
bool starts_like_compress(std::string_view head) {
    return head.size() >= 3 && head.substr(0, 2) == "\x1f\x9d" && (head[2] & 0x7f) >= 9 && (head[2] & 0x7f) <= 16;
}

/// The header is a byte of properties, the window's size in four bytes, and the data's size in eight or all ones.
/// The data starts with a 0. Small integers can look like that, so without the name it must be as the tools write it.
bool starts_like_lzma(std::string_view head, const std::string& file_name) {
    constexpr u8 property_values = 9 * 5 * 5, usual_properties = 0x5d;
    const const_bytes data = as_bytes(span<const char>(head));
    if (data.size() < 18 || data[0] >= property_values || data[13] != 0) return false;
    const u64 window = load_word(&data[1]) & low_mask(32), size = load_word(&data[5]);
    const bool has_size = size != ~u64{0};
    if (has_size && size > io::max_symbols / 2) return false;
    if (has_extension(file_name, {"lzma"})) return true;
    const bool is_usual_window =
        window >= 4 * kib && (window == floor_pow2(window) || window == floor_pow2(window) / 2 * 3);
    return is_usual_window && (!has_size || (data[0] == usual_properties && size > 0 && (data[14] | data[15]) != 0));
}

}  // namespace

const container* container_of(std::string_view head, const std::string& file_name) {
    for (const magic_number& magic : magic_numbers) {
        if (has_magic(head, magic)) return magic.kind;
    }
    if (starts_skippable_frame(head)) return &zstd;
    if (starts_like_compress(head)) return &compress;
    return starts_like_lzma(head, file_name) ? &lzma : nullptr;
}

const container& container_named(const std::string& compression) {
    for (const container* kind : {&gzip, &xz, &lzma, &bzip2, &zstd}) {
        if (kind->name == compression) return *kind;
    }
    throw std::logic_error(compression + " is never unpacked");
}

std::string unpacker_of(const std::string& compression) {
    const std::string_view command = container_named(compression).unpacker;
    return std::string(command.substr(0, command.find(" <")));
}

}  // namespace plcp_em::format
