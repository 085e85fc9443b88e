// Items that must be fetched and delivered in order, but can be worked on by many threads in between.
#pragma once

#include <algorithm>
#include <functional>

#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::io {

/// Each is called with the slot that holds the item, and the item's number. Each is optional.
struct pipeline_stages {
    std::function<void(size_t slot, u64 item)> fetch;    ///< In order, on any thread.
    std::function<void(size_t slot, u64 item)> work;     ///< In any order.
    std::function<void(size_t slot, u64 item)> deliver;  ///< In order, on the caller's thread.
    /// Just after `fetch`: whether that has found the last item.
    std::function<bool(size_t slot)> is_last;
};

/// Enough slots to keep so many workers busy, as far as `ram_bytes` has room for them. At least one.
inline size_t pipeline_slots(unsigned workers, u64 slot_bytes, u64 ram_bytes) {
    return std::clamp<u64>(ram_bytes / slot_bytes, 1, workers == 1 ? 1 : 3 * workers);
}

/// At most `slots` items are under way at once. The caller works too, whenever it has nothing to deliver.
void run_pipeline(job& owner, unsigned workers, size_t slots, u64 most_items, const pipeline_stages& stages);

}  // namespace plcp_em::io
