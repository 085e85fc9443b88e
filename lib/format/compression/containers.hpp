// Telling compressed data and archives by their first bytes.
#pragma once

#include <string>

#include "format/compression/decoder.hpp"
#include "format/compression/encoder.hpp"

namespace plcp_em::format {

/// Enough of a file to tell an archive or a compression.
constexpr size_t magic_bytes = 512;

struct container {
    const char* name;
    const char* unpacker;  ///< The command, as a pattern of `command_for` without its output.
    std::unique_ptr<decoder> (*make_decoder)(io::memory_budget&);  ///< Null for what is never read.
    const encoder* packer = nullptr;                               ///< Null for what is never written.
};

/// Null for plain data. `file_name` counts only for .lzma, which has no magic number.
const container* container_of(std::string_view head, const std::string& file_name);

/// For a compression that is read.
const container& container_named(const std::string& compression);
/// Its command that unpacks standard input.
std::string unpacker_of(const std::string& compression);

}  // namespace plcp_em::format
