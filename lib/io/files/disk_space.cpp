#include "io/files/disk_space.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/quota.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "io/files/file.hpp"
#include "io/files/system_calls.hpp"
#include "io/job.hpp"
#include "io/limits.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

constexpr u64 unlimited = ~u64{0};
/// SYS_quotactl_fd, which is the same on every architecture. Headers before Linux 5.14 lack it.
constexpr long quotactl_fd = 443;

u64 free_in_file_system(const std::string& dir) {
    struct statvfs status {};
    if (retry([&] { return ::statvfs(dir.c_str(), &status); }) != 0) {
        if (is_unsupported(errno)) return unlimited;
        throw_system_error("statvfs", dir);
    }
    if (status.f_blocks == 0) return unlimited;  // some file systems report no size at all
    return u64{geteuid() == 0 ? status.f_bfree : status.f_bavail} * status.f_frsize;
}

/// Under the hard limits of the user and the group. That of a project shows in `statvfs`.
u64 free_in_quotas(const std::string& dir) {
    const int descriptor = retry([&] { return ::open(dir.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC); });
    if (descriptor < 0) throw_system_error("open", dir);
    u64 least = unlimited;
    for (const auto& [kind, id] : {std::pair<unsigned, unsigned>{USRQUOTA, ::geteuid()}, {GRPQUOTA, ::getegid()}}) {
        dqblk quota{};
        const unsigned command = unsigned{Q_GETQUOTA} << SUBCMDSHIFT | kind;
        if (::syscall(quotactl_fd, descriptor, command, id, &quota) != 0 || quota.dqb_bhardlimit == 0) continue;
        const u64 limit_bytes = quota.dqb_bhardlimit * kib;
        least = std::min(least, limit_bytes - std::min<u64>(limit_bytes, quota.dqb_curspace));
    }
    ::close(descriptor);
    return least;
}

}  // namespace

bool is_in_ram(const std::string& dir) {
    struct statfs status {};
    return ::statfs(dir.c_str(), &status) == 0 && (status.f_type == TMPFS_MAGIC || status.f_type == RAMFS_MAGIC);
}

void require_disk(const std::string& dir, u64 needed_bytes) {
    const auto require = [&](u64 free_bytes, const char* where) {
        if (free_bytes >= needed_bytes) return;
        throw io_error(dir + ": not enough disk space: the job needs at least " + std::to_string(needed_bytes) +
                       " bytes there, and " + std::to_string(free_bytes) + " are free" + where +
                       "; free some space, or choose another folder");
    };
    require(free_in_file_system(dir), "");
    require(free_in_quotas(dir), " in your quota");
    // Reading /proc would cost a small job more than its work.
    if (needed_bytes >= mib && is_in_ram(dir))
        require(machine_limits().spare_ram_bytes(), " in RAM, where this folder lies");
}

void require_disk(job& owner, const std::string& dir, u64 needed_bytes) {
    require_disk(dir, needed_bytes - std::min(needed_bytes, owner.accounts().inherited_bytes));
}

}  // namespace plcp_em::io
