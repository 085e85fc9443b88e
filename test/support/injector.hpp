// Makes the engine's system calls fail. The linker sends them through here (--wrap), so the engine has no test hook.
#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "io/bits.hpp"

namespace plcp_em::test {

struct fault_plan {
    std::atomic<u64> calls{0};
    /// The call with this number, counting from 1, fails with EIO.
    u64 failing_call = 0;
    /// Every other call is interrupted, and transfers are cut short.
    bool unsteady = false;
    /// As on a file system without O_TMPFILE.
    bool refuse_unnamed_files = false;
    /// As on a file system without O_DIRECT, and as in a sandbox without asynchronous I/O.
    bool refuse_direct_files = false, refuse_transfer_queues = false;
    /// As where /proc is not mounted.
    bool hide_proc = false;
    /// What statvfs reports as free, if not 0.
    u64 free_blocks = 0;
    /// What the user's quota has left.
    std::optional<u64> quota_bytes;
    /// As on ZFS or Lustre: a direct transfer that is not aligned to this gets EINVAL, but for the first few. The error
    /// comes as it is submitted, or only as it ends.
    u64 direct_unit_bytes = 1, unchecked_transfers = 0;
    bool refuses_late = false;
    /// Asynchronous calls and transfers fail now and then with EAGAIN or EINTR.
    bool busy = false;
    /// A write in the background starts only when some transfer is waited for. For one thread.
    bool delays_writes = false;
    /// As on FUSE or NFS 3: no fallocate, fchmod, fsync, sync_file_range or statvfs, and a read honours O_NONBLOCK.
    bool lacks_optional_calls = false;

    /// Whether a folder was synced behind the last rename.
    bool folder_is_synced = false;
    /// The failed call, by the name that the error gives it.
    std::string failed;
    /// Whether the failure was that of a transfer in the background, and how many of those have ended.
    bool failed_in_background = false;
    std::atomic<u64> background_transfers{0}, direct_transfers{0}, refused_transfers{0};
};

/// Puts a plan in force while it lives.
class injection {
  public:
    explicit injection(fault_plan& plan);
    injection(const injection&) = delete;
    ~injection();
};

}  // namespace plcp_em::test
