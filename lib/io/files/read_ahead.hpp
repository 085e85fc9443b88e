// Fetches what a reader has announced, before it asks.
#pragma once

#include "io/files/source.hpp"
#include "io/files/transfer_ring.hpp"

namespace plcp_em::io {

/// Belongs to one thread. Announce ranges with `source::announce`, then pass this to `source::read` for them, in
/// the same order; any may be left out. A read that was not announced is merely slow.
///
/// Announced bytes must not change before they are read or `clear` is called.
/// If the page cache holds the job, this does nothing and takes no RAM.
class read_ahead {
  public:
    /// Its window, in the job's requests.
    static constexpr size_t window_requests = 4;

    /// With requests of the job's size.
    explicit read_ahead(job& owner);
    /// With smaller ones, or none, if it would take more than `ram_bytes` otherwise.
    static read_ahead within(job& owner, u64 ram_bytes);

    bool is_idle() const { return request_bytes_ == 0; }
    /// Starts to fetch now. The first read does that too.
    void start();
    /// Forgets all that was announced.
    void clear() noexcept;

    // For the sources that lie on disk.
    void expect(const file& from, u64 offset, u64 size);
    /// Fills as much of the front of `out` as was announced, and returns how much.
    size_t take(const file& from, u64 offset, bytes out);

  private:
    read_ahead(job& owner, size_t request_bytes);

    struct range {
        const file* from;
        u64 first, end;
    };

    /// Drops what stands before this byte, and says whether it was announced.
    bool skip_to(const file& from, u64 offset);

    job* job_;
    size_t request_bytes_;
    transfer_ring ring_;
    std::deque<range> waiting_;  // not yet in the ring
    bool front_arrived_ = false;
};

}  // namespace plcp_em::io
