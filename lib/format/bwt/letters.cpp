#include "format/bwt/letters.hpp"

#include <numeric>

#include "format/file_kind.hpp"

namespace plcp_em::format {

bool leaves_order_open(const byte_histogram& counts, std::optional<u8> terminator) {
    const u64 letters = std::accumulate(counts.begin(), counts.end(), u64{0}) - (terminator ? counts[*terminator] : 0);
    return count_of(counts, "ACGNTacgnt") == letters && count_of(counts, "Nn") > 0 && count_of(counts, "Tt") > 0;
}

std::string doubt_about_order(const byte_histogram& counts, std::optional<u8> terminator, const inputs& how) {
    if (!how.order.empty() || !leaves_order_open(counts, terminator)) return "";
    return ". If it was converted from another tool's BWT, as by ropebwt3 plain2fmd, N sorts before T; give "
           "`inputs::order = ACGNT`";
}

void count_strings(bwt_file& file, u64 terminators, const std::string& shown, string_shape shape) {
    const std::string name = file.symbols.name();
    if (terminators == 0)
        throw input_error(name + ": has no terminator " + shown +
                          "; name the right one with `bwt_options::terminator`");
    const bool is_of_collections = file.format != bwt_format::raw && file.format != bwt_format::heads;
    file.says_collection = is_of_collections && terminators > 1;
    if (terminators > 1 && !is_of_collections && shape != string_shape::collection) {
        throw input_error(name + ": holds " + std::to_string(terminators) + " terminators (" + shown +
                          "), so it is a BWT of several strings; give `inputs::shape = collection`, or see "
                          "`bwt_options::terminator`, `bwt_options::primary` and "
                          "`inputs::shape = circular` if that is an ordinary symbol");
    }
    file.remarks.insert(0, "terminator " + shown + (file.remarks.empty() ? "" : ", "));
}

byte_codes settle_letters(bwt_file& file, const byte_histogram& counts, const std::string& order, string_shape shape) {
    if (file.terminator) {
        const std::string shown = describe_byte(*file.terminator);
        count_strings(file, counts[*file.terminator], shown, shape);
        const size_t place = order.find(static_cast<char>(*file.terminator));
        if (place != 0 && place != std::string::npos) {
            throw input_error(
                file.symbols.name() + ": the terminator " + shown +
                " must come first in `inputs::order`; if it sorts elsewhere, use `inputs::shape = circular`");
        }
    }
    file.reordering = reorder(file.symbols.name(), counts, order, file.terminator);
    file.has_zero_letter = shape != string_shape::circular && counts[0] > 0 && file.terminator != u8{0};
    byte_codes codes = file.reordering.value_or(ascending_codes(file.has_zero_letter ? 1 : 0));
    if (file.terminator) codes[*file.terminator] = 0;
    return codes;
}

}  // namespace plcp_em::format
