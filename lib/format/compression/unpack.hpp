// The layer under every format: compressed data is told by its first bytes, and unpacked as it is read.
#pragma once

#include "format/byte_stream.hpp"

namespace plcp_em::format {

/// `stream` itself, or what it unpacks to. Throws an `input_error` for an archive and for a compression that this
/// build cannot read; the result throws one if the data is damaged or cut off.
std::unique_ptr<byte_stream> unpacked(io::job& job, std::unique_ptr<byte_stream> stream);

}  // namespace plcp_em::format
