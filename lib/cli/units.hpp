// Numbers as people read them.
#pragma once

#include <iomanip>
#include <sstream>
#include <string>

#include "io/bits.hpp"

namespace plcp_em::cli {

inline std::string show_fixed(double value, int decimals) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
}

/// 1,234,567
inline std::string show_count(u64 count) {
    std::string digits = std::to_string(count);
    for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
    return digits;
}

/// 1 record, 2 records
inline std::string show_count(u64 count, const std::string& noun) {
    return show_count(count) + " " + noun + (count == 1 ? "" : "s");
}

/// 12.3 MiB
inline std::string show_size(u64 size) {
    if (size < kib) return std::to_string(size) + " B";
    const unsigned power = (bit_width(size) - 1) / 10;
    const double amount = static_cast<double>(size) / static_cast<double>(u64{1} << 10 * power);
    return show_fixed(amount, 1) + " " + "KMGTPE"[power - 1] + "iB";
}

/// 12 s, 3 min 20 s, 2 h 5 min
inline std::string show_duration(u64 seconds) {
    using std::to_string;
    if (seconds < 60) return to_string(seconds) + " s";
    if (seconds < 3600) return to_string(seconds / 60) + " min " + to_string(seconds % 60) + " s";
    return to_string(seconds / 3600) + " h " + to_string(seconds / 60 % 60) + " min";
}

}  // namespace plcp_em::cli
