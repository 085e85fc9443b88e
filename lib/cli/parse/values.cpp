#include "values.hpp"

#include <strings.h>

#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <numeric>
#include <string_view>

namespace plcp_em::cli {
namespace {

[[noreturn]] void refuse(const std::string& option, const std::string& value, const std::string& expected) {
    throw usage_error(option + ": '" + value + "' is not " + expected);
}

std::optional<std::uint64_t> to_number(std::string_view digits, int base = 10) {
    std::uint64_t number = 0;
    const char* end = digits.data() + digits.size();
    const auto parsed = std::from_chars(digits.data(), end, number, base);
    return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

std::optional<std::uint64_t> to_symbol(const std::string& value) {
    const std::optional<std::uint64_t> number =
        value.rfind("0x", 0) == 0 ? to_number(value.substr(2), 16) : to_number(value);
    return number || value.size() != 1 ? number : static_cast<std::uint8_t>(value[0]);
}

/// The base-2 logarithm of a unit such as M, MB, Mi or MiB.
std::optional<int> unit_bits(const std::string& unit) {
    const auto is = [&](const std::string& name) { return ::strcasecmp(unit.c_str(), name.c_str()) == 0; };
    if (unit.empty() || is("B")) return 0;
    int bits = 0;
    for (const std::string prefix : {"K", "M", "G", "T"}) {
        bits += 10;
        if (is(prefix) || is(prefix + "B") || is(prefix + "i") || is(prefix + "iB")) return bits;
    }
    return std::nullopt;
}

/// Any of an enumeration, from `first` to `last`.
template <class t_format>
t_format parse_name(const std::string& option, const std::string& value, t_format first, t_format last) {
    std::string names;
    for (int index = static_cast<int>(first); index <= static_cast<int>(last); ++index) {
        const auto known = static_cast<t_format>(index);
        if (::strcasecmp(value.c_str(), name_of(known)) == 0) return known;
        names += (names.empty() ? "one of " : ", ") + std::string(name_of(known));
    }
    refuse(option, value, names);
}

}  // namespace

std::uint64_t parse_number(const std::string& option, const std::string& value, std::uint64_t least,
                           std::uint64_t most) {
    const std::optional<std::uint64_t> number = to_number(value);
    if (number && *number >= least && *number <= most) return *number;
    if (most == ~std::uint64_t{0}) refuse(option, value, "a whole number");
    refuse(option, value, "a number from " + std::to_string(least) + " to " + std::to_string(most));
}

std::uint64_t parse_size(const std::string& option, const std::string& value) {
    double amount = 0;
    const auto parsed = std::from_chars(value.data(), value.data() + value.size(), amount, std::chars_format::fixed);
    if (parsed.ec == std::errc() && parsed.ptr == std::string_view("%")) {
        if (!(amount > 0 && amount <= 100)) refuse(option, value, "a share above 0% and up to 100%");
        const std::optional<std::uint64_t> whole = machine_ram_bytes();
        if (!whole)
            throw usage_error(option + ": the machine's RAM cannot be read from /proc; give a size such as 64M");
        return static_cast<std::uint64_t>(static_cast<double>(*whole) * amount / 100);
    }
    const std::optional<int> bits = unit_bits(parsed.ptr);
    const double size = std::ldexp(amount, bits.value_or(0));
    if (parsed.ec == std::errc() && bits && size >= 0 && size < 0x1p60) return static_cast<std::uint64_t>(size);
    refuse(option, value, "a size such as 64M or 1.5G, or a share such as 50%");
}

std::chrono::duration<double> parse_duration(const std::string& option, const std::string& value) {
    constexpr double minute = 60, hour = 60 * minute, day = 24 * hour;
    // What stands behind each number, and the seconds of each. Slurm reads a lone number as minutes, and others do not.
    static const std::map<std::string, std::vector<double>> forms{{"s", {1}},
                                                                  {"m", {minute}},
                                                                  {"h", {hour}},
                                                                  {"d", {day}},
                                                                  {":#", {minute, 1}},
                                                                  {"::#", {hour, minute, 1}},
                                                                  {"-#", {day, hour}},
                                                                  {"-:#", {day, hour, minute}},
                                                                  {"-::#", {day, hour, minute, 1}}};
    std::vector<double> numbers;
    std::string form;
    const char *next = value.data(), *end = next + value.size();
    while (next != end && std::isdigit(static_cast<unsigned char>(*next)) != 0) {
        next = std::from_chars(next, end, numbers.emplace_back(), std::chars_format::fixed).ptr;
        form += next == end ? '#' : *next++;
    }
    if (value == "0") return {};
    const auto units = forms.find(form);
    if (units == forms.end() || next != end)
        refuse(option, value, "a duration such as 90s, 30m, 12h, 2d or 1-12:00:00");
    return std::chrono::duration<double>(
        std::inner_product(numbers.begin(), numbers.end(), units->second.begin(), 0.0));
}

std::uint8_t parse_byte(const std::string& option, const std::string& value) {
    const std::optional<std::uint64_t> symbol = to_symbol(value);
    if (symbol && *symbol < 256) return static_cast<std::uint8_t>(*symbol);
    refuse(option, value, "one character, or a number from 0 to 255");
}

std::uint64_t parse_symbol(const std::string& option, const std::string& value) {
    if (const std::optional<std::uint64_t> symbol = to_symbol(value)) return *symbol;
    refuse(option, value, "one character, or a whole number");
}

value_request parse_range(const std::string& option, const std::string& value) {
    const size_t colon = value.find(':');
    if (colon == std::string::npos) refuse(option, value, "a range such as 100:200");
    value_request range;
    if (colon > 0) range.first = parse_number(option, value.substr(0, colon));
    if (colon + 1 < value.size()) range.end = parse_number(option, value.substr(colon + 1));
    if (range.end && *range.end < range.first) refuse(option, value, "a range A:B with A at most B");
    return range;
}

string_range parse_strings(const std::string& option, const std::string& value) {
    const value_request range = parse_range(option, value);
    return {range.first, range.end};
}

match_partner parse_partner(const std::string& option, const std::string& value) {
    return parse_name(option, value, match_partner::any, match_partner::earlier);
}

kept_copy parse_kept_copy(const std::string& option, const std::string& value) {
    return parse_name(option, value, kept_copy::first, kept_copy::none);
}

text_format parse_text_format(const std::string& option, const std::string& value) {
    return parse_name(option, value, text_format::raw, text_format::jsonl);
}

bwt_format parse_bwt_format(const std::string& option, const std::string& value) {
    return parse_name(option, value, bwt_format::int_vector, bwt_format::sga);
}

disk_access parse_access(const std::string& option, const std::string& value) {
    return parse_name(option, value, disk_access::cached, disk_access::direct);
}

}  // namespace plcp_em::cli
