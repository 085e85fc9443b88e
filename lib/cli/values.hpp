// The values of options. Each parser throws a `usage_error` that names `option` and shows the right form.
#pragma once

#include <string>

#include "cli/request.hpp"

namespace plcp_em::cli {

/// A decimal number from `least` to `most`.
u64 parse_number(const std::string& option, const std::string& value, u64 least = 0, u64 most = ~u64{0});

/// Bytes, as in 1048576, 64M, 1.5G or 2GiB. Every unit is a power of 1024.
u64 parse_size(const std::string& option, const std::string& value);

/// A character, or a byte's number, as in $, 0, 10 or 0x0a. A digit is a number.
u8 parse_byte(const std::string& option, const std::string& value);

/// A:B, where either may be left out.
position_range parse_range(const std::string& option, const std::string& value);

text_format parse_format(const std::string& option, const std::string& value);

/// The word for `format` on the command line and in JSON.
std::string name_of(text_format format);

}  // namespace plcp_em::cli
