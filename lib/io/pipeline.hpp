// Items that must be fetched and delivered in order, but can be worked on by many threads in between.
#pragma once

#include <functional>

#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::io {

/// Each is called with the slot that holds the item, and the item's number.
struct pipeline_stages {
    std::function<void(size_t slot, u64 item)> fetch;    ///< In order, on any thread.
    std::function<void(size_t slot, u64 item)> work;     ///< In any order.
    std::function<void(size_t slot, u64 item)> deliver;  ///< In order, on the caller's thread.
};

/// At most `slots` items are under way at once. The caller works too, whenever it has nothing to deliver.
void run_pipeline(job& owner, unsigned workers, size_t slots, u64 items, const pipeline_stages& stages);

}  // namespace plcp_em::io
