#include "io/free_list.hpp"

#include <algorithm>

namespace plcp_em::io {

void free_list::insert(range added) {
    if (added.size == 0) return;
    sizes_.emplace(added.address, added.size);
    addresses_[bit_width(added.size)].insert(added.address);
    total_ += added.size;
    widest_ = std::max(widest_, bit_width(added.size));
}

free_list::range free_list::remove(by_address::iterator found) {
    const range removed{found->first, found->second};
    addresses_[bit_width(removed.size)].erase(removed.address);
    sizes_.erase(found);
    total_ -= removed.size;
    return removed;
}

void free_list::give(range freed) {
    if (freed.size == 0) return;
    if (const auto next = sizes_.find(freed.address + freed.size); next != sizes_.end()) {
        freed.size += remove(next).size;
    }
    if (const u64 start = used_below(freed.address); start < freed.address) {
        freed = {start, remove(sizes_.find(start)).size + freed.size};
    }
    insert(freed);
}

std::optional<free_list::range> free_list::take(u64 step, u64 most) {
    std::optional<u64> lowest;
    for (unsigned width = bit_width(step); width <= widest_; ++width) {
        if (!addresses_[width].empty()) lowest = std::min(*addresses_[width].begin(), lowest.value_or(~u64{0}));
    }
    if (!lowest) return std::nullopt;
    const range found = remove(sizes_.find(*lowest));
    const u64 taken = found.size >= most ? most : found.size / step * step;
    insert({found.address + taken, found.size - taken});
    return range{found.address, taken};
}

u64 free_list::used_below(u64 end) const {
    auto before = sizes_.lower_bound(end);
    if (before == sizes_.begin()) return end;
    --before;
    return before->first + before->second >= end ? before->first : end;
}

void free_list::cut(u64 end) {
    while (!sizes_.empty() && sizes_.rbegin()->first + sizes_.rbegin()->second > end) {
        const range last = remove(std::prev(sizes_.end()));
        insert({last.address, end - std::min(end, last.address)});
    }
}

}  // namespace plcp_em::io
