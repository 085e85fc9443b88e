// Kills the process at one of the engine's system calls, or fills its disk. The linker sends the calls through here
// (--wrap), so the engine has no test hook.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/bits.hpp"

namespace plcp_em::test {

/// A *moment* lies just before each call that changes a file below one of `dirs`. So a kill at any other time leaves
/// the same files as one at the next moment. With `counts_reads`, one lies before every read of any file too.
struct kill_plan {
    std::vector<std::string> dirs;
    u64 moment;  ///< From 1.
    bool counts_reads = false;
};

enum class fate { killed, succeeded, failed };

/// Runs `job` in a child process, which gets SIGKILL at the planned moment if it comes that far.
fate run_until(const kill_plan& plan, const std::function<void()>& job);

/// While it lives, the writes below `dir` fail with ENOSPC from the one with this number on.
class full_disk {
  public:
    full_disk(const std::string& dir, u64 first_failing_write);
    full_disk(const full_disk&) = delete;
    ~full_disk();
};

/// While it lives, locks give this errno and there are no hard links, as on some network file systems. With 0 there
/// are links, and every lock is granted, as on two nodes that share none.
class plain_file_system {
  public:
    explicit plain_file_system(int of_locks);
    plain_file_system(const plain_file_system&) = delete;
    ~plain_file_system();
};

/// While it lives, a second passes whenever its thread reads the clock. So a job's saves fall alike on any machine.
class counting_clock {
  public:
    counting_clock();
    counting_clock(const counting_clock&) = delete;
    ~counting_clock();
};

}  // namespace plcp_em::test
