#include "verify/verify.hpp"

#include "io/bad_input.hpp"
#include "io/job.hpp"
#include "verify/recurrence.hpp"
#include "walk/fingerprint.hpp"
#include "walk/to_rank/rank_order.hpp"
#include "walk/unary.hpp"

namespace plcp_em::verify {
namespace {

[[noreturn]] void refuse(const format::plcp_file& file, const walk::bwt_arrays& from, const std::string& cause) {
    throw io::bad_input(file.bits.name() + ": is not the PLCP vector of " + from.bwt.name() + ": " + cause +
                        "; build it again");
}

void check_sizes(const format::plcp_file& file, const walk::workspace& work) {
    if (file.circular.has_value() != (work.from.shape == string_shape::circular)) {
        refuse(file, work.from,
               file.circular ? "it is a circular string's (`inputs::shape = circular`)" : "it is a linear string's");
    }
    const u64 n = file.circular ? file.circular->n : file.size;
    if (n != work.from.bwt.size) {
        refuse(file, work.from,
               "it is for " + std::to_string(n) + " symbols, not " + std::to_string(work.from.bwt.size));
    }
    if (file.size != work.n()) refuse(file, work.from, "its period is not " + std::to_string(work.n()));
}

/// The file's bits with the one of position p at bit PLCP[p] + 2p, which a rotated vector does not have.
format::packed_array in_text_order(const format::plcp_file& file, walk::workspace& work) {
    if (!file.circular || file.circular->shift == 0) return file.bits;
    const auto copy = std::make_shared<io::scratch_file>(work.space);
    io::writer out(work.memory(), work.job.request_bytes(), *copy);
    walk::unary_encoder codes(*work.shape().cpu, out);
    format::for_each_plcp(work.job, file, 0, file.size,
                          [&](u64 position, u64 value) { codes.put(value + 2 * position - codes.size()); });
    const u64 bits = codes.size();
    codes.finish();
    out.flush();
    return {copy, 0, bits, 1};
}

/// Brings the file's values into rank order, once for each group of symbols. Returns the largest.
u64 check_recurrence(const format::plcp_file& file, walk::workspace& work, u64 max_symbols) {
    work.space.keep_in_ram(work.layout.otherwise);
    const format::packed_array bits = in_text_order(file, work);
    u64 point = random_seed() % prime;
    u64 least = work.terminator_ranks() > 0 ? 1 : 0;  // the terminators of a collection all lead to the value 0
    recurrence::sums all;
    const io::saved_state groups(work.job, "verdict", [&](io::archive& saved) {
        saved.numbers(point, least, all.implied, work.is_text_checked);
    });
    for (bool is_saved = groups.load();; is_saved = false) {
        if (!is_saved) groups.save_with_next();
        const symbol_group symbols(work.job, work.root_bwt, least, max_symbols);
        recurrence group(work, symbols, point);
        const auto later = symbols.next_least() ? walk::further_walks::some : walk::further_walks::none;
        walk::scan_rows(work, {"verdict/group", {}, later}, {std::nullopt, bits}, group.receiver());
        all = {group.result().stored, (all.implied + group.result().implied) % prime, group.result().largest};
        if (!symbols.next_least()) break;
        least = *symbols.next_least();
    }
    if (all.stored != all.implied) refuse(file, work.from, "some of its values are wrong");
    return all.largest;
}

}  // namespace

checker::checker(io::job& job, unsigned symbol_bits, const walk::tuning& overrides) {
    const u64 affordable = walk::share::verified_symbols.of(job.memory().free_bytes()) / recurrence::symbol_bytes;
    max_symbols_ = std::min({overrides.max_table_symbols.value_or(affordable), affordable, low_mask(symbol_bits)}) + 1;
    symbols_ = io::memory_share(job.memory(), max_symbols_ * recurrence::symbol_bytes);
}

proof checker::check(walk::workspace& work, const format::plcp_file& file) const {
    check_sizes(file, work);
    work.job.summary().max_lcp = check_recurrence(file, work, max_symbols_);
    const u64 strings = work.terminator_ranks();
    // Beside the polynomials, the walk's fingerprints of the samples and the text may each fail, with about 2^-64.
    return {"the BWT is that of " + (strings > 1 ? std::to_string(strings) + " strings" : "one string") +
                (work.from.text ? ", the given text" : "") +
                "; the select structure matches the bits; every value satisfies the LCP recurrence along LF, "
                "which only the true values do",
            static_cast<double>(file.size + 1) / static_cast<double>(prime)};
}

}  // namespace plcp_em::verify
