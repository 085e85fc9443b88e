#include "format/bwt/raw_bwt.hpp"

#include <numeric>

#include "format/bwt/margins.hpp"
#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

constexpr std::array<u8, 3> usual_terminators = {0, '$', '#'};

[[noreturn]] void refuse(const packed_array& bwt, const std::string& message) {
    throw input_error(bwt.name() + ": " + message);
}

byte_census count_bytes(io::job& job, const packed_array& bwt) {
    job.begin_phase("scan BWT", bwt.size);
    byte_census counts{};
    array_reader in(job.memory(), bwt, chunk_bytes);
    for (u64 first = 0; first < bwt.size; first += chunk_bytes) {
        in.for_each(first, std::min(first + chunk_bytes, bwt.size), [&](u64, u64 byte) { ++counts[byte]; });
        job.advance(chunk_bytes);
    }
    return counts;
}

void choose_margins(bwt_file& file, byte_census& counts, const inputs& how, size_t reading) {
    if (how.bwt_form.primary || how.bwt_form.format == bwt_format::raw) return;
    const std::vector<margins> possible = possible_margins(file.symbols, counts, how.bwt_form.terminator);
    const margins cut = possible.at(reading);
    file.readings = possible.size();
    const std::string dropped = cut_margins(cut, file.symbols, counts);
    if (cut.front > 0) file.remarks += ", byte-order mark dropped";
    if (cut.back > 0)
        file.remarks +=
            dropped == "\n" || dropped == "\r\n" ? ", final newline dropped" : ", final white space dropped";
    if (file.symbols.at(file.symbols.size - 1) == '\n' && possible.size() > 1)
        file.remarks += ", final newline kept as a symbol";
    // A blank that is the BWT's own looks the same.
    if (dropped.find_first_not_of("\r\n") != std::string::npos && how.text.empty()) {
        file.doubts.emplace_back("the white space at its end is dropped; if that is symbols, give --bwt-format raw");
    }
}

u8 guess_terminator(const packed_array& bwt, const byte_census& counts, const std::string& order) {
    std::vector<u8> present;
    for (const u8 byte : usual_terminators) {
        if (counts[byte] > 0) present.push_back(byte);
    }
    if (!order.empty()) {
        const auto smallest = static_cast<u8>(order[0]);
        if (present.empty() || std::count(present.begin(), present.end(), smallest) > 0) return smallest;
    }
    if (present.empty()) {
        refuse(bwt,
               "is no int_vector file, and as raw bytes it has no terminator (0, '$' or '#'); name one with "
               "--terminator, give its rank with --primary, or use --circular for a BWT of rotations");
    }
    if (present.size() == 1 || present[0] == 0) return present[0];
    if (counts['$'] == 1 && counts['#'] == 1) {
        refuse(bwt, "both '$' and '#' occur once; name the terminator with --terminator");
    }
    return counts['#'] == 1 ? '#' : '$';
}

u8 find_terminator(const packed_array& bwt, const byte_census& counts, const inputs& how) {
    const u8 terminator = how.bwt_form.terminator ? *how.bwt_form.terminator : guess_terminator(bwt, counts, how.order);
    const std::string shown = describe_byte(terminator);
    if (counts[terminator] == 0) refuse(bwt, "has no terminator " + shown + "; name the right one with --terminator");
    if (counts[terminator] > 1) {
        refuse(bwt, "holds " + to_string(counts[terminator]) + " terminators (" + shown +
                        "), so it is a BWT of several strings; build from the sequences themselves, or see "
                        "--terminator, --primary and --circular if that is an ordinary symbol");
    }
    const size_t place = how.order.find(static_cast<char>(terminator));
    if (place != 0 && place != std::string::npos) {
        refuse(bwt, "the terminator " + shown + " must come first in --order; if it sorts elsewhere, use --circular");
    }
    return terminator;
}

/// Numbers the symbols of `order` from 1 on. Returns nothing if that would keep the order of the bytes.
std::optional<byte_codes> reorder(const packed_array& bwt, const byte_census& counts, const std::string& order,
                                  std::optional<u8> terminator) {
    if (order.empty()) return std::nullopt;
    byte_codes codes{};
    std::vector<u8> listed;
    for (const char symbol : order) {
        const auto byte = static_cast<u8>(symbol);
        if (codes[byte] != 0) refuse(bwt, "--order lists " + describe_byte(byte) + " twice; list each symbol once");
        if (byte == terminator) continue;
        listed.push_back(byte);
        codes[byte] = static_cast<u16>(listed.size());
    }
    for (unsigned byte = 0; byte < codes.size(); ++byte) {
        if (counts[byte] == 0 || codes[byte] != 0 || byte == terminator) continue;
        refuse(bwt, "holds " + describe_byte(static_cast<u8>(byte)) + ", which --order does not list; add it");
    }
    if (std::is_sorted(listed.begin(), listed.end())) return std::nullopt;
    return codes;
}

/// ropebwt sorts N behind T, most other tools before it, and a file of letters does not tell.
bool leaves_order_open(const byte_census& counts, std::optional<u8> terminator) {
    const auto count_of = [&](std::string_view letters) {
        return std::accumulate(letters.begin(), letters.end(), u64{0},
                               [&](u64 sum, char c) { return sum + counts[static_cast<u8>(c)]; });
    };
    const u64 letters = std::accumulate(counts.begin(), counts.end(), u64{0}) - (terminator ? counts[*terminator] : 0);
    return count_of("ACGNTacgnt") == letters && count_of("Nn") > 0 && count_of("Tt") > 0;
}

/// A file of letters in UTF-16 has a zero in every other byte.
void refuse_wide_letters(const packed_array& bwt, const byte_census& counts) {
    if (counts[0] >= 2 && 2 * counts[0] + 2 >= bwt.size && counts['$'] + counts['#'] > 0) {
        refuse_wide_encoding(bwt.name(), head_of(*bwt.source, 4));
    }
}

}  // namespace

bwt_file open_raw_bwt(io::job& job, const io::shared_source& file, const inputs& how, size_t reading) {
    bwt_file result{{file, 0, file->size(), 8}, bwt_format::raw};
    const packed_array& bwt = result.symbols;
    if (bwt.size == 0 && how.bwt_form.primary != 0U) refuse(bwt, "the file is empty; check that it is the right one");
    if (bwt.size + (how.bwt_form.primary ? 1 : 0) > io::max_symbols)
        refuse(bwt, "is past the limit of 2^40 symbols; split the text");
    if (how.bwt_form.primary && (*how.bwt_form.primary > bwt.size || (*how.bwt_form.primary == 0 && bwt.size > 0))) {
        refuse(bwt, "--primary " + to_string(*how.bwt_form.primary) + " is not from 1 to " + to_string(bwt.size) +
                        "; give the value that divbwt or libsais_bwt returned");
    }

    byte_census counts = count_bytes(job, bwt);
    const bool is_described = how.bwt_form.primary || how.bwt_form.terminator || how.bwt_form.format == bwt_format::raw;
    if (how.shape != string_shape::circular && !is_described) refuse_wide_letters(bwt, counts);
    choose_margins(result, counts, how, reading);
    if (how.shape != string_shape::circular && !how.bwt_form.primary)
        result.terminator = find_terminator(bwt, counts, how);
    if (result.terminator) result.remarks.insert(0, ", terminator " + describe_byte(*result.terminator));
    result.remarks.erase(0, 2);
    if (how.order.empty() && how.text.empty() && leaves_order_open(counts, result.terminator)) {
        result.doubts.emplace_back(
            "is read with N before T, but does not tell its order; give --order ACGNT for that, or --order ACGTN if it "
            "is ropebwt's");
    }
    result.reordering = reorder(bwt, counts, how.order, result.terminator);

    const bool zero_is_taken = how.shape != string_shape::circular && counts[0] > 0 && result.terminator != u8{0};
    byte_codes codes = result.reordering.value_or(ascending_codes(zero_is_taken ? 1 : 0));
    if (result.terminator) codes[*result.terminator] = 0;
    result.symbols =
        how.bwt_form.primary ? with_zero_at(recoded(bwt, codes), *how.bwt_form.primary) : recoded(bwt, codes);
    return result;
}

}  // namespace plcp_em::format
