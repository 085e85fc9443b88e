#include "format/bwt/run_bwt.hpp"

#include "format/bwt/letters.hpp"
#include "format/bwt/runs/run_view.hpp"
#include "format/file_kind.hpp"
#include "format/spool.hpp"

namespace plcp_em::format {
namespace {

std::unique_ptr<run_layout> layout_of(const io::shared_source& file, bwt_format format,
                                      const io::shared_source& lengths) {
    switch (format) {
        case bwt_format::fmd:
            return fmd_layout(file);
        case bwt_format::bre:
            return bre_layout(file);
        case bwt_format::rl_bwt:
            return rl_bwt_layout(file);
        case bwt_format::sga:
            return sga_layout(file);
        default:
            return heads_layout(file, lengths);
    }
}

run_codes codes_of_integers(bwt_file& file, const run_totals& found, const inputs& how) {
    if (!how.order.empty() || how.bwt_form.terminator) {
        throw input_error(file.symbols.name() +
                          ": holds integers, of which the smallest is the terminator; leave out `inputs::order` and "
                          "`bwt_options::terminator`");
    }
    run_codes codes;
    if (how.shape == string_shape::circular) return codes;
    count_strings(file, found.smallest_count, std::to_string(found.smallest), how.shape);
    codes.terminator = found.smallest;
    if (found.smallest < 256) codes.of_bytes[found.smallest] = 0;
    return codes;
}

/// The symbols become letters first, so that `order` and a text can speak of them.
run_codes codes_of_bytes(bwt_file& file, const scanned_runs& runs, const inputs& how) {
    const std::string letters = runs.layout->letters();
    const auto letter_of = [&](u64 symbol) {
        return symbol < letters.size() ? static_cast<u8>(letters[symbol]) : static_cast<u8>(symbol);
    };
    byte_histogram counts{};
    for (u64 symbol = 0; symbol <= runs.totals.largest; ++symbol)
        counts[letter_of(symbol)] += runs.totals.counts[symbol];
    if (how.shape != string_shape::circular)
        file.terminator = how.bwt_form.terminator.value_or(letter_of(letters.empty() ? runs.totals.smallest : 0));
    // ropebwt3's plain2fmd takes any BWT of letters, and does not sort it again.
    file.has_ropebwt_letters = letters == ropebwt_letters;
    if (file.has_ropebwt_letters) file.doubts = doubt_about_order(counts, file.terminator, how);
    std::string order = how.order.empty() ? letters : how.order;
    if (!letters.empty() && order.find(letters[0]) == std::string::npos) order.insert(0, 1, letters[0]);
    const byte_codes of_letters = settle_letters(file, counts, order, how.shape);
    run_codes codes;
    for (u64 symbol = 0; symbol <= runs.totals.largest; ++symbol)
        codes.of_bytes[symbol] = of_letters[letter_of(symbol)];
    return codes;
}

}  // namespace

std::optional<bwt_format> run_format_of(const io::source& file) {
    std::string head = head_of(file, 32);
    if (head.size() <= 16 || std::count(head.begin(), head.end(), 0) < 2 || is_int_vector(file)) return std::nullopt;
    if (head.rfind(fmd_magic, 0) == 0) return bwt_format::fmd;
    if (head.rfind(bre_magic, 0) == 0) return bwt_format::bre;
    if (head.rfind(sga_magic, 0) == 0 && head[8] == 0 && head[9] == 0) return bwt_format::sga;
    const auto is_width = [&](size_t offset) { return load_word(&as_bytes(span<char>(head))[offset]) - 1 < 8; };
    return is_width(0) && is_width(8) ? std::optional(bwt_format::rl_bwt) : std::nullopt;
}

bwt_file open_run_bwt(io::job& job, const io::shared_source& file, bwt_format format, const inputs& how) {
    if (how.bwt_form.primary)
        throw input_error(file->name() + ": holds runs, but `bwt_options::primary` is for raw bytes; leave it out");
    const io::shared_source lengths =
        format == bwt_format::heads ? open_own_file(job, run_lengths_of(how).value_or(input_file{".len"})) : nullptr;
    const scanned_runs runs = scan_runs(job, layout_of(file, format, lengths));
    const std::string letters = runs.layout->letters();
    if (!letters.empty() && runs.totals.largest >= letters.size()) {
        runs.layout->refuse("holds symbol " + std::to_string(runs.totals.largest) + ", which is none of " + letters);
    }
    bwt_file result{{file}, format, std::to_string(runs.totals.maximal_runs) + " runs"};
    result.run_lengths = lengths;
    result.symbols = unpacked_runs(runs, runs.totals.largest < 256 ? codes_of_bytes(result, runs, how)
                                                                   : codes_of_integers(result, runs.totals, how));
    return result;
}

}  // namespace plcp_em::format
