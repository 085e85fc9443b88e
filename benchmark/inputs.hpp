// The benchmark's texts.
#pragma once

#include <cstdint>
#include <string>

namespace plcp_em::bench {

/// Writes `length` bytes of a hostile family to `path`.
void generate_text(const std::string& family, std::uint64_t length, const std::string& path);

}  // namespace plcp_em::bench
