#include "verify/recurrence.hpp"

#include <algorithm>

namespace plcp_em::verify {

recurrence::recurrence(io::job& job, const format::packed_array& bwt, u64 least, u64 max_symbols) {
    job.begin_phase("count symbols", 0);
    u64 smaller = 0;
    format::array_reader(job.memory(), bwt, 16 * kib).for_each(0, bwt.size, [&](u64, u64 symbol) {
        smaller += symbol < least ? 1 : 0;
        if (symbol < least || (next_least_ && symbol >= *next_least_)) return;
        if (find(symbol) == nullptr) recent_ = symbols_.emplace(symbol, symbol_state{}).first;
        ++recent_->second.next_target;  // a count, for now
        if (symbols_.size() <= max_symbols) return;
        next_least_ = symbols_.rbegin()->first;
        symbols_.erase(*next_least_);
        recent_ = symbols_.end();
    });
    for (auto& [symbol, state] : symbols_) smaller += std::exchange(state.next_target, smaller);
}

recurrence::symbol_state* recurrence::find(u64 symbol) {
    if (recent_ == symbols_.end() || recent_->first != symbol) recent_ = symbols_.find(symbol);
    return recent_ == symbols_.end() ? nullptr : &recent_->second;
}

size_t recurrence::first_minimum_after(u64 rank) const {
    const auto is_before = [rank](const minimum& each) { return each.rank <= rank; };
    return static_cast<size_t>(std::partition_point(minima_.begin(), minima_.end(), is_before) - minima_.begin());
}

/// Only the first minimum after some symbol's last occurrence can still be asked for.
void recurrence::drop_unused_minima() {
    std::vector<bool> used(minima_.size() + 1);
    for (const auto& [symbol, state] : symbols_) {
        if (state.last_rank) used[first_minimum_after(*state.last_rank)] = true;
    }
    size_t kept = 0;
    for (size_t i = 0; i < minima_.size(); ++i) {
        if (used[i]) minima_[kept++] = minima_[i];
    }
    minima_.resize(kept);
}

void recurrence::feed(u64 rank, u64 value, u64 symbol, pair_product& out) {
    while (!minima_.empty() && minima_.back().value >= value) minima_.pop_back();
    if (minima_.size() >= 2 * symbols_.size() + 64) drop_unused_minima();
    minima_.push_back({rank, value});

    symbol_state* state = find(symbol);
    if (state == nullptr) return;
    const std::optional<u64> last = std::exchange(state->last_rank, rank);
    const auto least_since = [&] { return *last + 1 == rank ? value : minima_[first_minimum_after(*last)].value; };
    out.include(state->next_target++, last ? 1 + least_since() : 0);
}

}  // namespace plcp_em::verify
