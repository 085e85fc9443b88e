// The choice of how a job reaches the disk.
#pragma once

#include "io/job_fwd.hpp"
#include "io/memory.hpp"
#include "plcp_em/options.hpp"

namespace plcp_em::io {

/// What an engine is about to do, as far as it bears on the page cache.
struct access_needs {
    u64 reread_bytes;    ///< The inputs and scratch that it reads again and again.
    u64 resident_bytes;  ///< How much of those it can keep in its budget.
    u64 growth_bytes;    ///< The RAM that it will take from the machine, and so from the page cache.
    /// The free budget below which its requests would be too small for direct access.
    u64 least_direct_bytes;
    bool is_long_enough_for_direct = true;
};

/// What the user has chosen, as far as the budget allows it. Otherwise `cached` if the page cache can hold the work.
disk_access choose_access(job& owner, const access_needs& needs);

/// A job's access is `cached` at first. Where the system cannot do `direct`, it becomes `advised`.
void set_access(job& owner, disk_access wanted, size_t request_bytes);

}  // namespace plcp_em::io
