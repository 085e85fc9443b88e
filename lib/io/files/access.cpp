#include "io/files/access.hpp"

#include "io/files/transfer_pool.hpp"
#include "io/files/transfer_queue.hpp"
#include "io/job.hpp"
#include "io/limits.hpp"

namespace plcp_em::io {
namespace {

/// Every machine has so much page cache, which spares a small job the reading of /proc.
constexpr u64 sure_cache_bytes = 4 * mib;

}  // namespace

disk_access choose_access(job& owner, const access_needs& needs) {
    const bool affords_direct = owner.memory().free_bytes() >= needs.least_direct_bytes;
    if (const std::optional<disk_access> chosen = owner.settings().access) {
        if (chosen != disk_access::direct || affords_direct) return *chosen;
        owner.warn("direct access needs " + std::to_string(needs.least_direct_bytes / mib) +
                   " MiB of the budget free, so the access is advised; raise `options::ram_bytes`");
        return disk_access::advised;
    }
    if (needs.reread_bytes <= needs.resident_bytes + sure_cache_bytes ||
        needs.reread_bytes + needs.growth_bytes <= machine_limits().spare_ram_bytes()) {
        return disk_access::cached;
    }
    return affords_direct && needs.is_long_enough_for_direct ? disk_access::direct : disk_access::advised;
}

void set_access(job& owner, disk_access wanted, size_t request_bytes) {
    if (wanted == disk_access::direct && !owner.transfers_) owner.transfers_ = transfer_queue::create();
    owner.access_ = wanted == disk_access::direct && !owner.transfers_ ? disk_access::advised : wanted;
    if (owner.access_ == disk_access::direct && !owner.transfer_memory_)
        owner.transfer_memory_ = std::make_shared<transfer_pool>(owner.memory());
    owner.request_bytes_ = round_up(request_bytes, direct_unit_bytes);
}

}  // namespace plcp_em::io
