// What the machine, and the cgroups that the process lies in, allow it.
#pragma once

#include <optional>
#include <string>

#include "io/bits.hpp"

namespace plcp_em::io {

/// Reads /proc and /sys/fs/cgroup, of cgroups v1 and v2. What cannot be read sets no limit.
class machine_limits {
  public:
    /// `root` stands before every path.
    explicit machine_limits(std::string root = "") : root_(std::move(root)) {}

    /// The CPUs that this process may run on, or its CPU quota, rounded up, if that is less.
    unsigned cpus() const;
    /// The machine's RAM, or the least limit.
    std::optional<u64> ram_bytes() const;
    /// The RAM that is left for this process to grow and for its page cache.
    u64 spare_ram_bytes() const;

  private:
    std::string root_;
};

}  // namespace plcp_em::io
