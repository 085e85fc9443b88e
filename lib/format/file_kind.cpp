#include "format/file_kind.hpp"

#include <string_view>

namespace plcp_em::format {
namespace {

using namespace std::string_view_literals;

std::string lower_case(std::string text) {
    for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return text;
}

/// Takes the last extension off `path` if it is one of `extensions`.
bool strip_extension(std::string& path, std::initializer_list<std::string_view> extensions) {
    const size_t dot = path.rfind('.');
    if (dot == std::string::npos) return false;
    if (std::find(extensions.begin(), extensions.end(), lower_case(path.substr(dot + 1))) == extensions.end())
        return false;
    path.resize(dot);
    return true;
}

bool strip_packed_extension(std::string& path) {
    return strip_extension(path, {"gz", "bgz", "bgzf", "gzip", "xz", "lzma", "bz2", "bzip2", "zst", "zstd", "lz4", "lz",
                                  "lzo", "z", "br", "sz", "zip"});
}

/// The first word of an `int_vector` file.
struct vector_header {
    u64 bits;
    u64 width;  ///< 0 in sdsl 2.

    explicit vector_header(u64 word) : bits(word & low_mask(56)), width(word >> 56) {}
    /// Without the byte of width that an `int_vector<>` of sdsl 2 has.
    u64 size_bytes() const { return 8 + 8 * words_for(bits); }
};

std::optional<u64> word_at(const io::source& file, u64 offset) {
    u64 word = 0;
    if (file.size() < offset + sizeof word) return std::nullopt;
    file.read(offset, bytes_of(word));
    return word;
}

std::optional<vector_header> read_header(const io::source& file) {
    const std::optional<u64> word = word_at(file, 0);
    return word ? std::optional(vector_header(*word)) : std::nullopt;
}

}  // namespace

bool has_extension(std::string path, std::initializer_list<std::string_view> extensions) {
    return strip_extension(path, extensions);
}

text_format format_by_extension(const std::string& path) {
    std::string rest = unpacked_name(path);
    if (strip_extension(rest, {"sdsl"})) return text_format::int_vector;
    if (strip_extension(rest, {"fa", "fasta", "fas", "fna", "faa", "ffn", "frn", "fsa", "mfa"}))
        return text_format::fasta;
    return strip_extension(rest, {"fq", "fastq"}) ? text_format::fastq : text_format::raw;
}

std::string unpacked_name(std::string path) {
    strip_packed_extension(path);
    return path;
}

bool is_named_as_heads(const std::string& path) {
    return has_extension(unpacked_name(path), {"heads", "syms"});
}

std::string head_of(const io::source& file, size_t most) {
    std::string head(std::min(most, file.size()), 0);
    file.read(0, as_bytes(span<char>(head)));
    return head;
}

std::string hex_digits(u8 byte) {
    constexpr const char* digits = "0123456789abcdef";
    return {digits[byte / 16], digits[byte % 16]};
}

std::string describe_byte(u8 byte) {
    if (byte > ' ' && byte <= '~') return {'\'', static_cast<char>(byte), '\''};
    return "byte 0x" + hex_digits(byte);
}

std::string marked_encoding(std::string_view head) {
    if (head.substr(0, 4) == "\xff\xfe\0\0"sv || head.substr(0, 4) == "\0\0\xfe\xff"sv) return "UTF-32";
    return head.substr(0, 2) == "\xff\xfe" || head.substr(0, 2) == "\xfe\xff" ? "UTF-16" : "";
}

std::string wide_encoding(std::string_view head) {
    if (std::string marked = marked_encoding(head); !marked.empty() || head.size() < 2) return marked;
    if (head.size() >= 4 && head.substr(1, 2) == "\0\0"sv && (head[0] == 0) != (head[3] == 0))
        return head[0] == 0 ? "UTF-32BE" : "UTF-32LE";
    return (head[0] == 0) == (head[1] == 0) ? "" : head[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

char first_letter(std::string_view head) {
    while (true) {
        head.remove_prefix(std::min(head.find_first_not_of(" \t\n\v\f\r\0\xef\xbb\xbf\xfe\xff"sv), head.size()));
        if (head.empty()) return 0;
        if (head[0] != ';' && head[0] != '#') return head[0];
        head.remove_prefix(std::min(head.find_first_of("\r\n"), head.size()));
    }
}

bool is_int_vector(const io::source& file, u64 trailer_bytes) {
    const auto header = read_header(file);
    if (!header || header->width > 64) return false;
    const u64 fixed_size = header->size_bytes() + trailer_bytes;
    return file.size() == fixed_size || (header->width == 0 && file.size() == fixed_size + 1);
}

bool is_vector_of_values(const io::source& file) {
    const auto header = read_header(file);
    return is_int_vector(file) && (header->width > 0 || file.size() % 8 == 1 || header->bits % 8 == 0);
}

bool starts_like_int_vector(std::string_view head) {
    return head.size() >= sizeof(u64) &&
           vector_header(load_word(reinterpret_cast<const u8*>(head.data()))).bits <= 8 * io::max_symbols;
}

bool is_like_plcp_file(const io::source& file) {
    const auto header = read_header(file);
    return header && header->width <= 1 && header->bits % 2 == 1 &&
           word_at(file, header->size_bytes()) == header->bits / 2 + 1;
}

bool leaves_width_open(const io::source& file) {
    const auto header = read_header(file);
    return header && header->width == 0 && file.size() == header->size_bytes() && header->bits % 16 == 0 &&
           header->bits > 0;
}

packed_array open_any_int_vector(const io::shared_source& file, unsigned fixed_width) {
    const auto header = read_header(*file);
    if (header && header->width == 0 && fixed_width != 8 && file->size() == header->size_bytes()) {
        if (header->bits % fixed_width == 0) return {file, sizeof(u64), header->bits / fixed_width, fixed_width};
        throw input_error(file->name() + ": its " + std::to_string(header->bits) +
                          " bits are no multiple of `inputs::fixed_width` " + std::to_string(fixed_width) +
                          "; check that");
    }
    // In sdsl 2, the byte of width makes the size of an int_vector<> odd.
    const bool integers = header && (header->width == 0 ? file->size() % 8 == 1 : header->width != 8);
    return open_int_vector(file, integers ? vector_type::integers : vector_type::bytes);
}

}  // namespace plcp_em::format
