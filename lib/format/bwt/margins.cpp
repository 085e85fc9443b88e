#include "format/bwt/margins.hpp"

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::format {
namespace {

/// Each wrong guess costs most of a build.
constexpr size_t max_guesses = 8;

std::string tail_of(const packed_array& file, u64 size) {
    std::string tail(size, 0);
    file.source->read(file.offset_bytes + file.size - size, as_bytes(span<char>(tail)));
    return tail;
}

}  // namespace

std::vector<margins> possible_margins(const packed_array& file, const byte_histogram& counts,
                                      std::optional<u8> terminator) {
    const bool has_mark =
        file.size > byte_order_mark.size() && head_of(*file.source, byte_order_mark.size()) == byte_order_mark;
    const u64 front = has_mark ? byte_order_mark.size() : 0;
    std::string blank = tail_of(file, std::min(file.size - std::min(front + 1, file.size), chunk_bytes));
    const auto is_margin = [&](char c) {
        return is_white_space(static_cast<u8>(c)) && static_cast<u8>(c) != terminator;
    };
    blank.erase(blank.begin(), std::find_if_not(blank.rbegin(), blank.rend(), is_margin).base());

    byte_histogram elsewhere = counts;
    for (const char c : blank) --elsewhere[static_cast<u8>(c)];
    const auto is_foreign = [&](char c) { return elsewhere[static_cast<u8>(c)] == 0; };
    const auto foreign = static_cast<u64>(std::find_if_not(blank.rbegin(), blank.rend(), is_foreign) - blank.rbegin());
    const u64 line_end = blank.size() >= 2 && blank.substr(blank.size() - 2) == "\r\n" ? 2 : 1;

    std::vector<margins> all;
    const auto add = [&](margins next) {
        const bool is_new = next.back <= blank.size() && std::find(all.begin(), all.end(), next) == all.end();
        if (is_new && all.size() < max_guesses) all.push_back(next);
    };
    for (const u64 back : {foreign, line_end, u64{0}, blank.size()}) add({front, back});
    add({0, 0});
    add({0, line_end});
    for (u64 kept = 1; kept < blank.size(); ++kept) add({front, blank.size() - kept});
    return all;
}

std::string cut_margins(margins cut, packed_array& file, byte_histogram& counts) {
    std::string back = tail_of(file, cut.back);
    for (const char c : head_of(*file.source, cut.front) + back) --counts[static_cast<u8>(c)];
    file.offset_bytes += cut.front;
    file.size -= cut.front + cut.back;
    return back;
}

}  // namespace plcp_em::format
