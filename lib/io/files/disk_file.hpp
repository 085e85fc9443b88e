// A real file of scratch, read and written in the job's way of reaching the disk.
#pragma once

#include <optional>

#include "io/files/read_ahead.hpp"
#include "io/files/write_behind.hpp"

namespace plcp_em::io {

/// Threads may work on different ranges at once. Whatever follows a write to the same bytes waits for it.
class disk_file {
  public:
    explicit disk_file(job& owner);

    /// If so, each write must start at a multiple of `direct_unit_bytes`, and owns the rest of its last unit.
    bool needs_whole_units() const { return behind_.has_value(); }

    void announce(u64 offset, u64 size, read_ahead& ahead) const;
    void read(u64 offset, bytes out, read_ahead* ahead = nullptr) const;
    void write(u64 offset, const_bytes data);

    // As in `file`. During `truncate`, other threads may only read.
    void truncate(u64 size, u64 hole_bytes = 0);
    u64 punch_hole(u64 offset, u64 size);
    void fill_hole(u64 size) { file_->fill_hole(size); }

  private:
    void await_writes(u64 offset, u64 size) const;

    std::unique_ptr<file> file_;
    mutable std::optional<write_behind> behind_;  // if the file bypasses the page cache
    bool is_advised_;
};

}  // namespace plcp_em::io
