#include "verify/symbol_group.hpp"

#include <algorithm>
#include <map>

#include "lf/kernels.hpp"

namespace plcp_em::verify {
namespace {

constexpr size_t buffer_bytes = 32 * kib;

/// Calls `visit(symbol, count)` with counts that add up to each symbol's occurrences.
template <class t_visit>
void count_symbols(io::job& job, const format::packed_array& bwt, t_visit visit) {
    format::array_reader in(job, bwt, buffer_bytes);
    if (bwt.width != 8) return in.scan(0, bwt.size, [&](u64, u64 symbol) { visit(symbol, 1); });
    const io::buffer<u8> spare(job.memory(), buffer_bytes + lf::slack_bytes);
    in.announce(0, bwt.size);
    for (u64 first = 0; first < bwt.size; first += buffer_bytes) {
        const lf::byte_counts counts = lf::best_kernels().count_symbols(in.bytes_from(first, bwt.size), spare.data());
        for (u64 symbol = 0; symbol < counts.size(); ++symbol) {
            if (counts[symbol] > 0) visit(symbol, counts[symbol]);
        }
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
