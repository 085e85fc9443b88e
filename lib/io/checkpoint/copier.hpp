// Reads and copies whole files for a checkpoint, on several threads.
#pragma once

#include "io/files/file.hpp"

namespace plcp_em::io {

/// It holds its RAM for the whole job, since a save comes when the running phase has taken all the rest.
class copier {
  public:
    explicit copier(job& owner);

    /// Returns the checksum of `from`, and copies it to `to` unless that is null.
    u64 scan(const source& from, file* to = nullptr);

  private:
    job* job_;
    u64 ram_bytes_;
    memory_share reserved_;
};

}  // namespace plcp_em::io
