// Raw tokens have no header, but their bytes tell their width: the high ones are smaller than the low ones.
#pragma once

#include <optional>

#include "io/files/source.hpp"

namespace plcp_em::format {

/// 2, 4 or 8 if the file is plainly one of little-endian integers of so many bytes. Some stretches of it are read.
/// `read_bytes` is the width at which it is about to be read.
std::optional<unsigned> likely_token_bytes(const io::source& file, unsigned read_bytes, std::optional<u64> separator);

}  // namespace plcp_em::format
