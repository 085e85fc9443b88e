// The values of options. Each parser throws a `usage_error` that names `option` and shows the right form.
#pragma once

#include <string>

#include "request.hpp"

namespace plcp_em::cli {

/// A decimal number from `least` to `most`.
std::uint64_t parse_number(const std::string& option, const std::string& value, std::uint64_t least = 0,
                           std::uint64_t most = ~std::uint64_t{0});

/// Bytes, as in 1048576, 64M, 1.5G, 4Gi or 2GiB. Every unit is a power of 1024.
std::uint64_t parse_size(const std::string& option, const std::string& value);

/// As in 90s, 30m, 1.5h or 2d, or Slurm's forms with a colon or a dash, such as 1-12:00:00. 0 needs no unit.
std::chrono::duration<double> parse_duration(const std::string& option, const std::string& value);

/// A character, or a byte's number, as in $, 0, 10 or 0x0a. A digit is a number.
std::uint8_t parse_byte(const std::string& option, const std::string& value);
/// The same for a symbol of any width.
std::uint64_t parse_symbol(const std::string& option, const std::string& value);

/// A:B, where either may be left out.
value_request parse_range(const std::string& option, const std::string& value);
string_range parse_strings(const std::string& option, const std::string& value);

match_partner parse_partner(const std::string& option, const std::string& value);
kept_copy parse_kept_copy(const std::string& option, const std::string& value);
text_format parse_text_format(const std::string& option, const std::string& value);
bwt_format parse_bwt_format(const std::string& option, const std::string& value);
disk_access parse_access(const std::string& option, const std::string& value);

}  // namespace plcp_em::cli
