// The layer under every format: compressed data is told by its first bytes, and unpacked as it is read.
#pragma once

#include "format/byte_stream.hpp"

namespace plcp_em::format {

/// `stream` itself, or what it unpacks to. Throws an `input_error` for an archive and for a compression that this
/// build cannot read; the result throws one if the data is damaged or cut off. Data may start like a
/// compression by chance, so those errors name `as_it_is`, the option that takes it byte for byte.
std::unique_ptr<byte_stream> unpacked(io::job& job, std::unique_ptr<byte_stream> stream,
                                      const char* as_it_is = "`text_options::format = raw`");

}  // namespace plcp_em::format
