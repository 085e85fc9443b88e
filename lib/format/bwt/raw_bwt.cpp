#include "format/bwt/raw_bwt.hpp"

#include "format/bwt/editors.hpp"
#include "format/bwt/letters.hpp"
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

void choose_margins(bwt_file& file, byte_histogram& counts, const inputs& how, size_t reading) {
    if (how.bwt_form.primary || how.bwt_form.format == bwt_format::raw || file.format == bwt_format::gsufsort) return;
    const std::vector<margins> possible = possible_margins(file.symbols, counts, file.terminator);
    const margins cut = possible.at(reading);
    // A wrong guess at a collection is often the BWT of another, so only a text could tell.
    const bool is_decided =
        how.text.empty() && (how.shape == string_shape::collection || file.format == bwt_format::ropebwt);
    file.readings = is_decided ? 1 : possible.size();
    const std::string dropped = cut_margins(cut, file.symbols, counts);
    if (cut.front > 0) file.remarks += ", byte-order mark dropped";
    if (cut.back > 0)
        file.remarks +=
            dropped == "\n" || dropped == "\r\n" ? ", final newline dropped" : ", final white space dropped";
    if (file.symbols.at(file.symbols.size - 1) == '\n' && file.terminator != u8{'\n'} && possible.size() > 1) {
        file.remarks += ", final newline kept as a symbol";
        if (is_decided)
            file.warnings.emplace_back(
                "its final newline is read as a symbol; remove it, or give `bwt_options::format = raw`");
    }
    // A blank that is the BWT's own looks the same.
    if (dropped.find_first_not_of("\r\n") != std::string::npos && how.text.empty()) {
        file.warnings.emplace_back(
            "the white space at its end is dropped; if that is symbols, give `bwt_options::format = raw`");
    }
}

u8 guess_terminator(const packed_array& bwt, const byte_histogram& counts, const inputs& how) {
    const std::string& order = how.order;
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
               "`bwt_options::terminator`, give its rank with `bwt_options::primary`, or use `inputs::shape = "
               "circular` for a BWT of rotations" +
                   std::string(counts['\n'] > 1 ? "; if each newline is one, give `inputs::shape = collection`" : ""));
    }
    if (present.size() == 1 || present[0] == 0) return present[0];
    if (how.shape == string_shape::collection)
        refuse(bwt, "both '$' and '#' occur; name the terminator with `bwt_options::terminator`");
    if (counts['$'] == 1 && counts['#'] == 1) {
        refuse(bwt, "both '$' and '#' occur once; name the terminator with `bwt_options::terminator`");
    }
    return counts['#'] == 1 ? '#' : '$';
}

/// grlBWT ends its strings with newlines.
bool has_newline_terminators(const packed_array& bwt, const byte_histogram& counts) {
    if (counts[0] > 0 || counts['\n'] == 0) return false;
    if (counts['$'] + counts['#'] == 0) return true;
    packed_array inner = bwt;
    byte_histogram inner_counts = counts;
    for (; inner.size + kib > bwt.size && is_white_space(static_cast<u8>(inner.at(inner.size - 1))); --inner.size) {
        --inner_counts[inner.at(inner.size - 1)];
    }
    if (inner_counts['\n'] > 0)
        refuse(bwt,
               "holds newlines and also '$' or '#'; join its lines if it is wrapped, or name the terminator with "
               "`bwt_options::terminator`");
    return false;
}

bool is_like_gsufsort(const packed_array& bwt, const byte_histogram& counts) {
    return bwt.size >= 2 && counts[0] == 1 && bwt.at(0) == 1;
}

/// Its first rank is that of one more terminator, the only 0, which ends the whole. Byte 1 ends a string.
void drop_extra_rank(bwt_file& file, byte_histogram& counts) {
    if (!is_like_gsufsort(file.symbols, counts)) {
        refuse(file.symbols,
               "is not as gsufsort writes it, with a first byte 0x01 and one 0x00; try `bwt_options::format = raw`");
    }
    ++file.symbols.offset_bytes;
    --file.symbols.size;
    counts[0] = 0;  // it is read as byte 1, in place of the one that is dropped
    file.terminator = 1;
    file.remarks = ", first row dropped";
}

/// What the content leaves open is said.
void recognize(bwt_file& file, const byte_histogram& counts, const inputs& how) {
    const bwt_options& form = how.bwt_form;
    file.terminator = form.terminator;
    if (form.format != bwt_format::by_content) file.format = form.format;
    if (form.terminator == u8{1} && form.format == bwt_format::by_content && how.shape == string_shape::collection &&
        is_like_gsufsort(file.symbols, counts))
        file.format = bwt_format::gsufsort;
    if (form.terminator || form.primary || how.shape == string_shape::circular) return;
    const bool guesses = form.format == bwt_format::by_content;
    if (guesses && is_like_gsufsort(file.symbols, counts)) {
        if (how.shape == string_shape::collection)
            file.format = bwt_format::gsufsort;
        else if (how.text.empty())
            file.warnings.emplace_back(
                "is read as one string, but starts like gsufsort's BWT of several; for that, give `inputs::shape = "
                "collection`");
    }
    if (how.shape != string_shape::collection || file.format != bwt_format::raw) return;
    if (has_newline_terminators(file.symbols, counts)) file.terminator = '\n';
    if (guesses && counts[0] > 0 && starts_like_int_vector(head_of(*file.symbols.source, sizeof(u64)))) {
        file.warnings.emplace_back(
            "is read as raw bytes, but starts like an int_vector that is cut off; if it is raw, give "
            "`bwt_options::format = raw`");
    }
}

std::string choose_order(bwt_file& file, const byte_histogram& counts, const inputs& how) {
    if (!how.order.empty()) return how.order;
    if (file.format == bwt_format::ropebwt) return ropebwt_letters;
    if (file.format == bwt_format::gsufsort || !leaves_order_open(counts, file.terminator)) return "";
    const bool ends_line = file.symbols.offset_bytes + file.symbols.size < file.symbols.source->size();
    if (how.shape == string_shape::collection && file.terminator == u8{'$'} && ends_line && counts['n'] == 0) {
        file.format = bwt_format::ropebwt;
        if (how.text.empty())
            file.warnings.emplace_back(
                "ends in a newline, so it is read as ropebwt's, with N behind T; give `inputs::order = ACGTN` for "
                "that, or "
                "`inputs::order = ACGNT` if it sorts by value");
        return ropebwt_letters;
    }
    // ropebwt's terminator is '$', but a single string's BWT may come from anywhere.
    if (how.text.empty() && (how.shape != string_shape::collection || file.terminator == u8{'$'})) {
        file.warnings.emplace_back(
            "is read with N before T, but does not tell its order; give `inputs::order = ACGNT` for that, or "
            "`inputs::order = ACGTN` if it "
            "is ropebwt's");
    }
    return "";
}

}  // namespace

bwt_file open_raw_bwt(io::job& job, const seekable_file& file, const inputs& how, size_t reading) {
    bwt_file result{{file.source, 0, file.source->size(), 8}, bwt_format::raw};
    const packed_array& bwt = result.symbols;
    if (bwt.size == 0 && how.bwt_form.primary != 0U) refuse(bwt, "the file is empty; check that it is the right one");
    if (bwt.size + (how.bwt_form.primary ? 1 : 0) > io::max_symbols)
        refuse(bwt, "is past the limit of 2^44 symbols; split the text");
    if (how.bwt_form.primary && (*how.bwt_form.primary > bwt.size || (*how.bwt_form.primary == 0 && bwt.size > 0))) {
        refuse(bwt, "`bwt_options::primary = " + to_string(*how.bwt_form.primary) + "` is not from 1 to " +
                        to_string(bwt.size) + "; give the value that divbwt or libsais_bwt returned");
    }

    byte_histogram counts = histogram_of(job, bwt, "scan BWT");
    const bool is_described = how.bwt_form.primary || how.bwt_form.terminator || how.bwt_form.format == bwt_format::raw;
    if (!is_described && reading == 0) check_encoding(job, file, counts, how.shape);
    recognize(result, counts, how);
    if (result.format == bwt_format::gsufsort) drop_extra_rank(result, counts);
    if (how.bwt_form.format != bwt_format::raw) undo_crlf(job, result, counts);
    choose_margins(result, counts, how, reading);
    result.remarks.erase(0, 2);
    if (reading == 0) check_line_ends(job, result, counts, how);
    result.doubts = doubt_about_line_ends(result, counts);
    byte_codes codes;
    try {
        if (how.shape != string_shape::circular && !how.bwt_form.primary && !result.terminator)
            result.terminator = guess_terminator(bwt, counts, how);
        codes = settle_letters(result, counts, choose_order(result, counts, how), how.shape);
    } catch (const input_error& refusal) {
        throw input_error(refusal.what() + result.doubts);
    }
    result.has_ropebwt_letters = result.format == bwt_format::ropebwt;
    if (result.has_ropebwt_letters) result.doubts += doubt_about_order(counts, result.terminator, how);
    result.symbols =
        how.bwt_form.primary ? with_zero_at(recoded(bwt, codes), *how.bwt_form.primary) : recoded(bwt, codes);
    return result;
}

}  // namespace plcp_em::format
