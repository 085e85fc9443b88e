// How much a job may still write to a folder.
#pragma once

#include <string>

#include "io/bits.hpp"
#include "io/job_fwd.hpp"

namespace plcp_em::io {

/// Whether the folder's files lie in RAM, as on tmpfs.
bool is_in_ram(const std::string& dir);

/// Throws an `io_error` if `needed_bytes` more do not fit in `dir`: in its file system, in the quotas that the kernel
/// shows, or for a folder in RAM in what the machine and the cgroups have left. An NFS or Lustre server keeps its
/// quotas to itself.
void require_disk(const std::string& dir, u64 needed_bytes);
/// The same for what a job needs if it starts from nothing. Its checkpoint may hold a part of that already.
void require_disk(job& owner, const std::string& dir, u64 needed_bytes);

}  // namespace plcp_em::io
