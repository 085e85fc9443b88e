// A scratch file that is rewritten in place, in the job's way of reaching the disk.
#pragma once

#include <optional>

#include "io/read_ahead.hpp"
#include "io/write_behind.hpp"

namespace plcp_em::bwt {

/// Threads may work on different ranges at once. With direct access, each write must start at a multiple of
/// `io::direct_unit_bytes`, and owns the rest of its last unit.
class work_file {
  public:
    explicit work_file(io::job& job);

    void announce(u64 offset, u64 size, io::read_ahead& ahead) const;
    /// If `ahead` is given, the bytes must have been announced to it.
    void read(u64 offset, bytes out, io::read_ahead* ahead = nullptr) const;
    void write(u64 offset, const_bytes data);
    /// No other thread may use the file meanwhile.
    void truncate(u64 size);

  private:
    std::unique_ptr<io::file> file_;
    mutable std::optional<io::write_behind> behind_;  // if the file bypasses the page cache
    bool is_advised_;
};

}  // namespace plcp_em::bwt
