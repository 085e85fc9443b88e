// Shell commands for messages. Each works as it is pasted, whatever the input's name and compression.
#pragma once

#include <string>
#include <string_view>

namespace plcp_em::format {

/// Where the bytes that were read have come from.
struct origin {
    std::string name;              ///< Of a file, or else of a pipe.
    std::string compression = {};  ///< What they were unpacked from; empty if they were not.
};

/// A path as one word of a shell, which no program takes for an option.
std::string shell_word(const std::string& path);

/// Fills in `pattern`. Its input is `{in}` for a path or -, `< {in}` for standard input, or `{file}` where only a file
/// will do. For a pipe, the command reads standard input. `{out}` becomes a name that no file has yet, and that ends in
/// `extension`, or else as the input's does.
std::string command_for(const origin& from, std::string_view pattern, const std::string& extension = "");

/// "convert it first (COMMAND)", or whatever the `verb` is.
std::string advice(const std::string& verb, const origin& from, std::string_view pattern,
                   const std::string& extension = "");

/// The end of a message: an encoding and its remedy.
std::string conversion_from(const std::string& encoding, const origin& from);
/// Throws an `input_error` if there is a `wide_encoding`.
void refuse_wide_encoding(const origin& from, std::string_view head);

}  // namespace plcp_em::format
