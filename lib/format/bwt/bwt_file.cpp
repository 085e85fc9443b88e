#include "format/bwt/bwt_file.hpp"

#include <vector>

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "format/text/sequence_parser.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;
using byte_counts = std::array<u64, 256>;

constexpr std::array<u8, 3> usual_terminators = {0, '$', '#'};

[[noreturn]] void refuse(const packed_array& bwt, const std::string& message) {
    throw input_error(bwt.name() + ": " + message);
}

bool holds_int_vector(const io::source& file, const inputs& how) {
    if (how.bwt_form.terminator || how.bwt_form.primary || !how.order.empty()) return false;
    if (is_int_vector(file) || format_by_extension(file.name()) == text_format::int_vector) return true;
    // Two zeros rule out a raw linear BWT, and a damaged int_vector is better told what is wrong with it.
    return how.shape != string_shape::circular && starts_like_int_vector(file);
}

byte_counts count_bytes(io::job& job, const packed_array& bwt) {
    job.begin_phase("scan BWT", bwt.size);
    byte_counts counts{};
    array_reader in(job.memory(), bwt, chunk_bytes);
    for (u64 first = 0; first < bwt.size; first += chunk_bytes) {
        in.for_each(first, std::min(first + chunk_bytes, bwt.size), [&](u64, u64 byte) { ++counts[byte]; });
        job.advance(chunk_bytes);
    }
    return counts;
}

/// The first reading drops a final LF or CRLF if the BWT has no other, and the second does the opposite.
void settle_newline(bwt_file& file, byte_counts& counts, const bwt_options& how, size_t reading) {
    packed_array& bwt = file.symbols;
    if (how.primary || how.terminator == '\n' || bwt.size < 2 || bwt.at(bwt.size - 1) != '\n') return;
    const bool drop = (counts['\n'] == 1) == (reading == 0);
    file.readings = 2;
    file.remarks = drop ? "final newline dropped" : "final newline kept as a symbol";
    if (!drop) return;
    --counts['\n'];
    --bwt.size;
    if (bwt.size > 1 && counts['\r'] == 1 && bwt.at(bwt.size - 1) == '\r') {
        --counts['\r'];
        --bwt.size;
    }
}

u8 guess_terminator(const packed_array& bwt, const byte_counts& counts, const std::string& order) {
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

u8 find_terminator(const packed_array& bwt, const byte_counts& counts, const inputs& how) {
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
std::optional<byte_codes> reorder(const packed_array& bwt, const byte_counts& counts, const std::string& order,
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

bwt_file open_raw_bwt(io::job& job, const io::shared_source& file, const inputs& how, size_t reading) {
    bwt_file result{{file, 0, file->size(), 8}, "raw"};
    const packed_array& bwt = result.symbols;
    if (bwt.size == 0 && how.bwt_form.primary != 0U) refuse(bwt, "the file is empty; check that it is the right one");
    if (bwt.size + (how.bwt_form.primary ? 1 : 0) > io::max_symbols)
        refuse(bwt, "is past the limit of 2^40 symbols; split the text");
    if (how.bwt_form.primary && (*how.bwt_form.primary > bwt.size || (*how.bwt_form.primary == 0 && bwt.size > 0))) {
        refuse(bwt, "--primary " + to_string(*how.bwt_form.primary) + " is not from 1 to " + to_string(bwt.size) +
                        "; give the value that divbwt or libsais_bwt returned");
    }

    byte_counts counts = count_bytes(job, bwt);
    settle_newline(result, counts, how.bwt_form, reading);
    if (how.shape != string_shape::circular && !how.bwt_form.primary)
        result.terminator = find_terminator(bwt, counts, how);
    if (result.terminator)
        result.remarks.insert(0,
                              "terminator " + describe_byte(*result.terminator) + (result.remarks.empty() ? "" : ", "));
    result.reordering = reorder(bwt, counts, how.order, result.terminator);

    const bool zero_is_taken = how.shape != string_shape::circular && counts[0] > 0 && result.terminator != u8{0};
    byte_codes codes = result.reordering.value_or(ascending_codes(zero_is_taken ? 1 : 0));
    if (result.terminator) codes[*result.terminator] = 0;
    result.symbols =
        how.bwt_form.primary ? with_zero_at(recoded(bwt, codes), *how.bwt_form.primary) : recoded(bwt, codes);
    return result;
}

void drop_terminator(text_file& text, const bwt_file& bwt) {
    const u64 n = bwt.symbols.size;
    if (n == 0 || text.symbols.size != n || text.symbols.at(n - 1) != bwt.terminator.value_or(0)) return;
    --text.symbols.size;
    if (text.first_zero == n - 1) text.first_zero.reset();
}

}  // namespace

bwt_file open_bwt(io::job& job, const io::shared_source& file, const inputs& how, size_t reading) {
    return holds_int_vector(*file, how) ? bwt_file{open_any_int_vector(file)} : open_raw_bwt(job, file, how, reading);
}

packed_array text_for_bwt(io::job& job, text_file text, const bwt_file& bwt, string_shape shape) {
    if (bwt.reordering && text.symbols.width != 8) refuse(text.symbols, "holds integers, but --order is for bytes");
    if (shape == string_shape::circular)
        return bwt.reordering ? recoded(all_symbols(text), *bwt.reordering) : all_symbols(text);
    drop_terminator(text, bwt);
    // A byte that `order` does not list becomes 0, and the engine finds that this is another text.
    return bwt.reordering ? with_terminator(recoded(text.symbols, *bwt.reordering)) : terminated_text(job, text);
}

isa_samples open_isa_or_samples(const io::shared_source& file) {
    if (!is_int_vector(*file)) return open_isa_samples(file);
    return {open_int_vector(file, vector_type::integers), 1};
}

}  // namespace plcp_em::format
