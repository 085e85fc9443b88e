// Reads and writes that run while the workers compute, through Linux's native asynchronous I/O.
//
// A worker submits its own transfers, so no I/O thread has to wait for a CPU while all of them are busy. Unlike
// io_uring, this interface is open in containers. It is asynchronous only past the page cache, with O_DIRECT.
#pragma once

#include <array>
#include <cerrno>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::io {

class file;

/// Offsets, sizes and addresses of direct transfers are multiples of this. That is enough for the usual file systems.
/// One that wants more, as ZFS and Lustre may, answers EINVAL, and the file then goes through the page cache.
constexpr size_t direct_unit_bytes = 4 * kib;

/// One request to the device. It must stay where it is until it has been waited for or abandoned.
struct transfer {
    enum class direction { read, write };

    direction way = direction::read;
    const file* target = nullptr;
    u64 offset = 0;
    bytes data;
    size_t needed_bytes = 0;  ///< A read may meet the end of the file behind these.

    bool in_flight = false;
    std::int64_t result = 0;  ///< Bytes, or a negated errno.

    /// Whether it has failed only for the moment, or only as a direct transfer.
    bool can_be_repeated() const { return result == -EINTR || result == -EAGAIN || result == -EINVAL; }
    const char* call() const { return way == direction::read ? "read" : "write"; }
};

/// Any thread may use it.
class transfer_queue {
  public:
    /// Null where the system has no such queue to give.
    static std::unique_ptr<transfer_queue> create();
    transfer_queue(const transfer_queue&) = delete;
    ~transfer_queue();

    static constexpr size_t max_batch = 32;

    /// One call for several costs little more than for one. A failure shows in `wait`.
    void start(span<transfer* const> batch);
    void start(transfer& request) { start(std::array{&request}); }
    /// Repeats the transfer if that can help. Throws an `io_error` if it has failed, and again at each later call.
    void wait(transfer& request);
    /// Returns once the device has let go of the transfer's memory.
    void abandon(transfer& request) noexcept;

  private:
    static constexpr size_t max_in_flight = 512;

    explicit transfer_queue(unsigned long context) : context_(context) { in_flight_.reserve(max_in_flight); }

    /// Waits until some transfer has ended, which may be another thread's. Returns an errno, or 0.
    int collect(std::unique_lock<std::mutex>& lock);

    /// Ends the direct access to a file. The page cache must not meet a direct transfer that is still under way.
    void fall_back(const file& target);
    /// Does the rest of a transfer by plain calls, on this thread.
    void repeat(transfer& request);
    void land(transfer& request, std::int64_t result);

    unsigned long context_;
    std::mutex mutex_;
    std::condition_variable collected_;
    bool collecting_ = false;
    std::vector<transfer*> in_flight_;
};

}  // namespace plcp_em::io
