// Numbers as people read them.
#pragma once

#include <cstdint>
#include <iomanip>
#include <sstream>
#include <string>

namespace plcp_em::cli {

constexpr std::uint64_t kib = 1024, mib = kib * kib;

inline std::string show_fixed(double value, int decimals) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
}

/// 1,234,567
inline std::string show_count(std::uint64_t count) {
    std::string digits = std::to_string(count);
    for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
    return digits;
}

/// 1 record, 2 records
inline std::string show_count(std::uint64_t count, const std::string& noun) {
    return show_count(count) + " " + noun + (count == 1 ? "" : "s");
}

/// 12.3 MiB
inline std::string show_size(std::uint64_t size) {
    if (size < kib) return std::to_string(size) + " B";
    const char* unit = "KMGTPE";
    for (; size >= mib; size /= kib) ++unit;
    return show_fixed(static_cast<double>(size) / kib, 1) + " " + *unit + "iB";
}

/// 12 s, 3 min 20 s, 2 h 5 min
inline std::string show_duration(std::uint64_t seconds) {
    using std::to_string;
    if (seconds < 60) return to_string(seconds) + " s";
    if (seconds < 3600) return to_string(seconds / 60) + " min " + to_string(seconds % 60) + " s";
    return to_string(seconds / 3600) + " h " + to_string(seconds / 60 % 60) + " min";
}

}  // namespace plcp_em::cli
