// The memory that the device reads and writes.
//
// It lies in huge pages, even where a single buffer is smaller than one. A request then has one physical segment
// instead of hundreds, and a virtual disk moves it up to four times as fast.
#pragma once

#include <mutex>

#include "io/free_list.hpp"
#include "io/memory.hpp"

namespace plcp_em::io {

/// Costs the budget what it has lent, and one huge page more. Any thread may use it.
class transfer_pool {
  public:
    /// Memory that is aligned for O_DIRECT, and goes back when this is destroyed.
    class loan {
      public:
        loan() = default;
        loan(transfer_pool& from, size_t size);
        loan(loan&& other) noexcept : pool_(std::exchange(other.pool_, nullptr)), held_(other.held_) {}
        ~loan();  // NOLINT(bugprone-exception-escape)

        u8* data() const { return pool_->block_.data() + held_.address; }

      private:
        transfer_pool* pool_ = nullptr;
        free_list::range held_{};
    };

    explicit transfer_pool(memory_budget& budget);

  private:
    /// Makes the block end at the first huge page behind `top`.
    void resize(u64 top);

    std::mutex mutex_;
    elastic_block block_;
    memory_share share_;
    free_list gaps_;
    u64 top_ = 0;
};

}  // namespace plcp_em::io
