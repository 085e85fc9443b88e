// Writes to a file past the page cache, without waiting for the device.
#pragma once

#include <condition_variable>
#include <mutex>

#include "io/files/file.hpp"
#include "io/files/transfer_ring.hpp"

namespace plcp_em::io {

/// Any thread may use it. A write that has failed is thrown by every later call that has to wait for it.
class write_behind {
  public:
    /// It holds this many of the job's requests.
    static constexpr size_t window_requests = 2;

    /// `target` must bypass the cache.
    write_behind(job& owner, file& target);

    /// `offset` is a multiple of `direct_unit_bytes`. The rest of the last unit is overwritten too.
    void write(u64 offset, const_bytes data);
    /// Returns once all writes to these bytes have arrived.
    void await(u64 offset, u64 size);

  private:
    /// These let go of the lock while they wait. The first may return early, if another thread has done something.
    void finish_oldest(std::unique_lock<std::mutex>& lock);
    void finish_overlapping(std::unique_lock<std::mutex>& lock, u64 offset, u64 size);
    /// Runs `work` without the lock. No other thread touches the entry meanwhile.
    template <class t_work>
    void work_on(std::unique_lock<std::mutex>& lock, const transfer_ring::entry& held, t_work work);

    job* job_;
    file* target_;
    std::mutex mutex_;
    std::condition_variable released_;
    std::vector<const transfer_ring::entry*> held_;
    transfer_ring ring_;
};

}  // namespace plcp_em::io
