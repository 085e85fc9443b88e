#include "verify/verify.hpp"

#include "format/plcp_file.hpp"
#include "plcp/rank_order.hpp"
#include "plcp/text_order.hpp"
#include "plcp_em/error.hpp"
#include "verify/recurrence.hpp"

namespace plcp_em::verify {
namespace {

[[noreturn]] void refuse(const format::plcp_file& file, const plcp::input& from, const std::string& cause) {
    throw input_error(file.bits.name() + ": is not the PLCP vector of " + from.bwt.name() + ": " + cause +
                      "; build it again");
}

void check_sizes(const format::plcp_file& file, const plcp::workspace& work) {
    if (file.circular.has_value() != (work.from.shape == plcp::string_shape::circular)) {
        refuse(file, work.from, file.circular ? "it is a circular string's (--circular)" : "it is a linear string's");
    }
    const u64 n = file.circular ? file.circular->n : file.size;
    if (n != work.from.bwt.size) {
        refuse(file, work.from,
               "it is for " + std::to_string(n) + " symbols, not " + std::to_string(work.from.bwt.size));
    }
    if (file.size != work.n()) refuse(file, work.from, "its period is not " + std::to_string(work.n()));
}

/// Brings the file's values into rank order, once for each group of symbols. Returns the largest.
u64 check_recurrence(const format::plcp_file& file, plcp::workspace& work, u64 max_symbols) {
    const pair_product empty(plcp::random_seed(), plcp::random_seed());
    pair_product stored = empty, implied = empty;
    format::array_reader bwt(work.memory(), work.root_bwt, work.shape().stream_bytes);
    u64 largest = 0;
    for (std::optional<u64> least = 0; least;) {
        recurrence group(work.job, work.root_bwt, *least, max_symbols);
        u64 first = 0;
        plcp::stream_lcp(work, file.bits, file.circular ? file.circular->shift : 0, [&](span<const u64> values) {
            bwt.for_each(first, first + values.size(), [&](u64 rank, u64 symbol) {
                const u64 value = values[rank - first];
                if (*least == 0) stored.include(rank, value);
                largest = std::max(largest, value);
                group.feed(rank, value, symbol, implied);
            });
            first += values.size();
        });
        least = group.next_least();
    }
    if (!(stored == implied)) refuse(file, work.from, "some of its values are wrong");
    return largest;
}

}  // namespace

verdict verify_plcp(io::job& job, const plcp::input& from, const io::shared_source& plcp_file,
                    const plcp::tuning& overrides) {
    job.begin_phase("read vector", 0);
    const format::plcp_file file = format::open_plcp_file(job, plcp_file);
    const u64 affordable = job.memory().free_bytes() / 8 / recurrence::symbol_bytes;
    const u64 max_symbols =
        std::min({overrides.max_table_symbols.value_or(affordable), affordable, low_mask(from.bwt.width)}) + 1;
    const io::memory_share symbols(job.memory(), max_symbols * recurrence::symbol_bytes);

    verdict result;
    plcp::with_workspace(job, from, overrides, [&](plcp::workspace& work) {
        check_sizes(file, work);
        plcp::prove_input(work);
        result.max_lcp = job.facts().max_lcp = check_recurrence(file, work, max_symbols);
        result.proved = std::string("the BWT is that of one string") + (work.from.text ? ", the given text" : "") +
                        "; the select structure matches the bits; every value satisfies the LCP recurrence along LF, "
                        "which only the true values do";
    });
    result.n = from.bwt.size;
    // Beside the product, the walk's fingerprints of the samples and the text may each fail, with about 2^-64.
    result.error_probability = static_cast<double>(file.size + 1) / static_cast<double>(pair_product::prime);
    return result;
}

}  // namespace plcp_em::verify
