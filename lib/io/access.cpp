#include "io/access.hpp"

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
                   " MiB of the budget free, so the access is advised; raise ram_bytes (--mem)");
        return disk_access::advised;
    }
    if (needs.reread_bytes <= needs.resident_bytes + sure_cache_bytes ||
        needs.reread_bytes + needs.growth_bytes <= machine_limits().spare_ram_bytes()) {
        return disk_access::cached;
    }
    return affords_direct && needs.is_long_enough_for_direct ? disk_access::direct : disk_access::advised;
}

}  // namespace plcp_em::io
