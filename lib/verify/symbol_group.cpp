#include "verify/symbol_group.hpp"

#include <algorithm>
#include <map>

#include "io/job.hpp"
#include "lf/trees/alphabet.hpp"

namespace plcp_em::verify {
namespace {

constexpr size_t buffer_bytes = 32 * kib;

/// Calls `visit(symbol, count)` with counts that add up to each symbol's occurrences.
template <class t_visit>
void count_symbols(io::job& job, const format::packed_array& bwt, t_visit visit) {
    if (bwt.width != 8) {
        return format::array_reader(job, bwt, buffer_bytes).scan(0, bwt.size, [&](u64, u64 symbol) {
            visit(symbol, 1);
        });
    }
    const lf::byte_totals counts = lf::count_bytes(job, bwt, 0, bwt.size);
    for (u64 symbol = 0; symbol < counts.size(); ++symbol) {
        if (counts[symbol] > 0) visit(symbol, counts[symbol]);
    }
}

}  // namespace

symbol_group::symbol_group(io::job& job, const format::packed_array& bwt, u64 least, u64 max_symbols) {
    job.begin_phase("count symbols", 0);
    std::map<u64, u64> counts;
    u64 smaller = 0;
    count_symbols(job, bwt, [&](u64 symbol, u64 count) {
        smaller += symbol < least ? count : 0;
        if (symbol < least || (next_least_ && symbol >= *next_least_)) return;
        counts[symbol] += count;
        if (counts.size() <= max_symbols) return;
        next_least_ = counts.rbegin()->first;
        counts.erase(*next_least_);
    });
    symbols_.reserve(counts.size());
    first_targets_.reserve(counts.size());
    for (const auto& [symbol, count] : counts) {
        symbols_.push_back(symbol);
        first_targets_.push_back(std::exchange(smaller, smaller + count));
    }
}

u32 symbol_group::index_of(u64 symbol) const {
    const auto found = std::lower_bound(symbols_.begin(), symbols_.end(), symbol);
    return static_cast<u32>((found != symbols_.end() && *found == symbol ? found : symbols_.end()) - symbols_.begin());
}

}  // namespace plcp_em::verify
