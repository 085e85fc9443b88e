// The memory of transfers that end in the order in which they began.
#pragma once

#include <deque>

#include "io/files/transfer_pool.hpp"
#include "io/files/transfer_queue.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::io {

class transfer_ring {
  public:
    struct entry {
        const file* target;
        std::shared_ptr<const std::string> target_name;
        u64 first, end;  ///< The bytes of the file that are wanted. The entry covers the whole units around them.
        size_t place;    ///< In the ring.
        transfer request;

        u64 covered_first() const { return first - first % direct_unit_bytes; }
        size_t covered_bytes() const { return round_up(end, direct_unit_bytes) - covered_first(); }
    };

    /// Has memory only if the job bypasses the page cache. Otherwise it merely counts.
    transfer_ring(job& owner, size_t size_bytes);
    transfer_ring(transfer_ring&&) = default;
    ~transfer_ring() { clear(); }

    std::deque<entry>& entries() { return entries_; }
    size_t size_bytes() const { return size_; }
    size_t used_bytes() const { return used_; }
    /// The most that the next entry can cover.
    size_t room_bytes() const;
    entry& add(const file& target, u64 first, u64 end);
    /// Where an entry's first wanted byte lies.
    u8* data(const entry& of) const { return memory_.data() + of.place + of.first % direct_unit_bytes; }
    /// Fills in the entry's transfer, which the caller must start.
    transfer& prepare(entry& added, transfer::direction way);
    /// Drops the oldest entry. If its transfer has failed, so does the job, though no one may want the bytes.
    void pop() noexcept;
    void clear() noexcept;

  private:
    size_t next_place() const;

    job* job_;
    size_t size_, used_ = 0;
    transfer_pool::loan memory_;
    std::deque<entry> entries_;
};

}  // namespace plcp_em::io
