#include "io/limits.hpp"

#include <sched.h>

#include <algorithm>
#include <fstream>
#include <thread>
#include <vector>

namespace plcp_em::io {
namespace {

/// The folders of the process's cgroup for `controller` and of all above it. A container may show only the top one.
std::vector<std::string> cgroup_folders(const std::string& root, const std::string& controller) {
    std::vector<std::string> folders;
    std::ifstream lines(root + "/proc/self/cgroup");
    for (std::string id, controllers, path;
         std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, path);) {
        const bool is_v2 = controllers.empty();
        if (!is_v2 && ("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
        const std::string mount = root + "/sys/fs/cgroup" + (is_v2 ? "" : "/" + controller);
        for (size_t slash = path.size(); slash != std::string::npos; slash = path.rfind('/')) {
            path.resize(slash);
            folders.push_back(mount + path + "/");
        }
    }
    return folders;
}

/// The word with this index in a file, if it is a number. "max" and -1 stand for no limit.
std::optional<u64> number_in(const std::string& path, size_t index = 0) {
    std::ifstream words(path);
    std::int64_t number = -1;
    for (size_t i = 0; i <= index; ++i) words >> number;
    return words && number >= 0 ? std::optional(static_cast<u64>(number)) : std::nullopt;
}

/// The number that follows the word `key` in a file.
std::optional<u64> field_in(const std::string& path, const std::string& key) {
    std::ifstream words(path);
    u64 number = 0;
    for (std::string word; words >> word;) {
        if (word == key && words >> number) return number;
    }
    return std::nullopt;
}

/// Calls `visit(limit, used)`, in bytes. What is used leaves out the page cache.
template <class t_visit>
void for_each_memory_limit(const std::string& root, t_visit visit) {
    for (const std::string& folder : cgroup_folders(root, "memory")) {
        for (const auto& [file, used_key] :
             {std::pair{"memory.max", "anon"}, {"memory.high", "anon"}, {"memory.limit_in_bytes", "total_rss"}}) {
            const std::optional<u64> limit = number_in(folder + file);
            if (limit) visit(*limit, field_in(folder + "memory.stat", used_key).value_or(0));
        }
    }
}

}  // namespace

unsigned machine_limits::cpus() const {
    cpu_set_t allowed;
    u64 count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? static_cast<unsigned>(CPU_COUNT(&allowed))
                                                                    : std::thread::hardware_concurrency();
    const auto limit = [&](std::optional<u64> quota, std::optional<u64> period) {
        if (quota && period > 0U) count = std::min(count, ceil_div(*quota, *period));
    };
    for (const std::string& folder : cgroup_folders(root_, "cpu")) {
        limit(number_in(folder + "cpu.max"), number_in(folder + "cpu.max", 1));
        limit(number_in(folder + "cpu.cfs_quota_us"), number_in(folder + "cpu.cfs_period_us"));
    }
    return static_cast<unsigned>(std::max<u64>(count, 1));
}

std::optional<u64> machine_limits::ram_bytes() const {
    std::optional<u64> least = field_in(root_ + "/proc/meminfo", "MemTotal:");
    if (!least) return std::nullopt;  // cgroups v1 shows no limit as a huge number
    *least *= kib;
    for_each_memory_limit(root_, [&](u64 limit, u64) { least = std::min(*least, limit); });
    return least;
}

u64 machine_limits::spare_ram_bytes() const {
    const std::optional<u64> available_kib = field_in(root_ + "/proc/meminfo", "MemAvailable:");
    u64 spare = available_kib ? *available_kib * kib : ~u64{0};
    for_each_memory_limit(root_, [&](u64 limit, u64 used) { spare = std::min(spare, limit - std::min(limit, used)); });
    return spare;
}

}  // namespace plcp_em::io
