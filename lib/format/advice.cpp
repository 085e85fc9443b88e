#include "format/advice.hpp"

#include <filesystem>

#include "format/compression/containers.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::format {
namespace {

bool is_file(const origin& from) {
    std::error_code missing;
    return std::filesystem::is_regular_file(from.name, missing);
}

/// In the working folder. A command must never write over its own input, or any other file.
std::string free_name(const origin& from, const std::string& extension) {
    std::filesystem::path name = std::filesystem::path(is_file(from) ? unpacked_name(from.name) : "input").filename();
    if (!extension.empty()) name.replace_extension(extension);
    std::string free = name;
    std::error_code failure;
    for (unsigned number = 2; std::filesystem::exists(std::filesystem::symlink_status(free, failure)); ++number)
        free = name.stem().string() + "-" + std::to_string(number) + name.extension().string();
    return free;
}

bool replace_first(std::string& text, std::string_view what, const std::string& by) {
    const size_t at = text.find(what);
    if (at != std::string::npos) text.replace(at, what.size(), by);
    return at != std::string::npos;
}

}  // namespace

std::string shell_word(const std::string& path) {
    const auto is_plain = [](char c) {
        return std::isalnum(static_cast<u8>(c)) != 0 || std::string_view("+,-./:@_").find(c) != std::string_view::npos;
    };
    std::string word = (path.rfind('-', 0) == 0 ? "./" : "") + path;
    if (std::all_of(word.begin(), word.end(), is_plain)) return word;
    std::string quoted = "'";
    for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
    return quoted + "'";
}

std::string command_for(const origin& from, std::string_view pattern, const std::string& extension) {
    const std::string path = shell_word(from.name), out = shell_word(free_name(from, extension));
    // The two halves are filled in apart, since a name may hold braces.
    const size_t cut = pattern.find("{out}");
    std::string front(pattern.substr(0, cut));
    const std::string back = out + std::string(pattern.substr(cut + std::string_view("{out}").size()));
    if (is_file(from) && from.compression.empty()) {
        if (!replace_first(front, "{in}", path)) replace_first(front, "{file}", path);
        return front + back;
    }
    const std::string source =
        from.compression.empty() ? "" : unpacker_of(from.compression) + (is_file(from) ? " < " + path : "");
    const std::string copy = shell_word(free_name(from, ".tmp"));
    if (replace_first(front, "{file}", copy))
        return (source.empty() ? "cat" : source) + " > " + copy + " && " + front + back + " && rm " + copy;
    if (!replace_first(front, " < {in}", "")) replace_first(front, "{in}", "-");
    return (source.empty() ? "" : source + " | ") + front + back;
}

std::string advice(const std::string& verb, const origin& from, std::string_view pattern,
                   const std::string& extension) {
    return verb + " it first" + (is_file(from) ? "" : ", from standard input") + " (" +
           command_for(from, pattern, extension) + ")";
}

std::string conversion_from(const std::string& encoding, const origin& from) {
    return encoding + "; " + advice("convert", from, "iconv -f " + encoding + " -t UTF-8 < {in} > {out}");
}

void refuse_wide_encoding(const origin& from, std::string_view head) {
    const std::string encoding = wide_encoding(head);
    if (!encoding.empty()) throw input_error(from.name + ": is encoded in " + conversion_from(encoding, from));
}

}  // namespace plcp_em::format
