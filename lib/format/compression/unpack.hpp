// The layer under every format: compressed data is told by its first bytes, and unpacked as it is read.
#pragma once

#include "format/byte_stream.hpp"

namespace plcp_em::format {

/// Enough of a file to tell an archive or a compression.
constexpr size_t magic_bytes = 512;

/// Whether `head` starts compressed data or an archive, of a kind that can be read or not.
bool starts_packed(std::string_view head);

/// `stream` itself, or what it unpacks to. Throws an `input_error` for an archive and for a compression that this
/// build cannot read; the result throws one if the data is damaged or cut off.
std::unique_ptr<byte_stream> unpacked(io::job& job, std::unique_ptr<byte_stream> stream);

}  // namespace plcp_em::format
