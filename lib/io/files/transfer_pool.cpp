#include "io/files/transfer_pool.hpp"

namespace plcp_em::io {

transfer_pool::transfer_pool(memory_budget& budget)
    : block_(budget.total_bytes() + huge_page_bytes), share_(budget, huge_page_bytes) {}

void transfer_pool::resize(u64 top) {
    share_.resize(top + huge_page_bytes);
    block_.resize(round_up(top, huge_page_bytes));
    top_ = top;
}

transfer_pool::loan::loan(transfer_pool& from, size_t size) {
    const std::lock_guard lock(from.mutex_);
    held_ = from.gaps_.take(ceil_pow2(size), size).value_or(free_list::range{from.top_, size});
    if (held_.address == from.top_) from.resize(from.top_ + size);
    pool_ = &from;
}

transfer_pool::loan::~loan() {  // NOLINT(bugprone-exception-escape): shrinking never throws
    if (pool_ == nullptr) return;
    const std::lock_guard lock(pool_->mutex_);
    pool_->gaps_.give(held_);
    const u64 top = pool_->gaps_.used_below(pool_->top_);
    pool_->gaps_.cut(top);
    pool_->resize(top);
}

}  // namespace plcp_em::io
