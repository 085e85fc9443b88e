#include "format/file_kind.hpp"

#include <array>
#include <initializer_list>
#include <string_view>

namespace plcp_em::format {
namespace {

using namespace std::string_view_literals;

/// Takes the last extension off `path` if it is one of `extensions`.
bool strip_extension(std::string_view& path, std::initializer_list<std::string_view> extensions) {
    const size_t dot = path.rfind('.');
    if (dot == std::string_view::npos) return false;
    if (std::find(extensions.begin(), extensions.end(), path.substr(dot + 1)) == extensions.end()) return false;
    path = path.substr(0, dot);
    return true;
}

struct compression {
    std::string_view magic;
    const char *name, *unpacker;
};

constexpr std::array<compression, 6> compressions = {{{"\xfd\x37zXZ\0"sv, "xz", "xz -dc"},
                                                      {"BZh"sv, "bzip2", "bzip2 -dc"},
                                                      {"\x28\xb5\x2f\xfd"sv, "zstd", "zstd -dc"},
                                                      {"\x04\x22\x4d\x18"sv, "lz4", "lz4 -dc"},
                                                      {"PK\x03\x04"sv, "zip", "unzip -p"},
                                                      {"\x1f\x8b"sv, "gzip twice", "gzip -dc"}}};

/// The first word of an `int_vector` file.
struct vector_header {
    u64 bits;
    u64 width;  ///< 0 in sdsl 2.
};

std::optional<vector_header> read_header(const io::source& file) {
    u64 word = 0;
    if (file.size() < sizeof word) return std::nullopt;
    file.read(0, bytes_of(word));
    return vector_header{word & low_mask(56), word >> 56};
}

}  // namespace

text_format format_by_extension(const std::string& path) {
    std::string lower = path;
    for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    std::string_view rest = lower;
    if (strip_extension(rest, {"sdsl"})) return text_format::int_vector;
    // Compressions that cannot be read count too: x.fa.xz must get a message, and not be taken as raw bytes.
    strip_extension(rest, {"gz", "bgz", "gzip", "xz", "bz2", "zst", "lz4", "zip"});
    if (strip_extension(rest, {"fa", "fasta", "fas", "fna", "faa", "ffn", "frn", "fsa", "mfa"})) {
        return text_format::fasta;
    }
    return strip_extension(rest, {"fq", "fastq"}) ? text_format::fastq : text_format::raw;
}

void refuse_foreign_encoding(const std::string& name, const_bytes head) {
    const std::string_view start(reinterpret_cast<const char*>(head.data()), head.size());
    const auto starts_with = [&](std::string_view magic) { return start.substr(0, magic.size()) == magic; };
    for (const compression& kind : compressions) {
        if (!starts_with(kind.magic)) continue;
        throw input_error(name + ": is compressed with " + kind.name + "; unpack it first (" + kind.unpacker + ")");
    }
    const bool has_wide_start = start.size() >= 2 && (start[0] == 0) != (start[1] == 0);
    if (starts_with("\xff\xfe") || starts_with("\xfe\xff") || starts_with("\0\0\xfe\xff"sv) || has_wide_start) {
        throw input_error(name + ": is encoded in UTF-16 or UTF-32; convert it first (iconv -f UTF-16 -t UTF-8)");
    }
}

bool is_int_vector(const io::source& file) {
    const auto header = read_header(file);
    if (!header || header->width > 64) return false;
    const u64 fixed_size = 8 + 8 * words_for(header->bits);
    return file.size() == fixed_size || (header->width == 0 && file.size() == fixed_size + 1);
}

bool starts_like_int_vector(const io::source& file) {
    const auto header = read_header(file);
    return header && header->bits < u64{1} << 40;
}

packed_array open_any_int_vector(const io::shared_source& file) {
    const auto header = read_header(*file);
    // In sdsl 2, the byte of width makes the size of an int_vector<> odd.
    const bool integers = header && (header->width == 0 ? file->size() % 8 == 1 : header->width != 8);
    return open_int_vector(file, integers ? vector_type::integers : vector_type::bytes);
}

}  // namespace plcp_em::format
