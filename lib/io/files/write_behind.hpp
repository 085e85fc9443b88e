// Writes to a file past the page cache, without waiting for the device.
#pragma once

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
    void finish_oldest();
    void finish_overlapping(u64 offset, u64 size);

    job* job_;
    file* target_;
    std::mutex mutex_;
    transfer_ring ring_;
};

}  // namespace plcp_em::io
