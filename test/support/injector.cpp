#include "support/injector.hpp"

#include <fcntl.h>
#include <linux/aio_abi.h>
#include <sys/quota.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <vector>

#include "io/files/transfer_queue.hpp"

namespace plcp_em::test {
namespace {

fault_plan* active = nullptr;

bool fails(const char* call) {
    if (active == nullptr || ++active->calls != active->failing_call) return false;
    active->failed = call;
    errno = EIO;
    return true;
}

bool fails_or_is_interrupted(const char* call) {
    if (fails(call)) return true;
    if (active == nullptr || !active->unsteady || active->calls % 2 == 0) return false;
    errno = EINTR;
    return true;
}

bool is_hidden(const char* path) {
    errno = ENOENT;
    return active != nullptr && active->hide_proc && std::string_view(path).rfind("/proc/", 0) == 0;
}

size_t shortened(size_t size) {
    return active != nullptr && active->unsteady ? (size + 1) / 2 : size;
}

bool is_lacking() {
    errno = ENOSYS;
    return active != nullptr && active->lacks_optional_calls;
}

bool has_flag(int file, int flag) {
    return (::fcntl(file, F_GETFL) & flag) != 0;
}

bool is_misaligned(int file, u64 offset, u64 size) {
    if (active == nullptr || active->direct_unit_bytes == 1 || !has_flag(file, O_DIRECT)) return false;
    if (active->direct_transfers++ < active->unchecked_transfers || (offset | size) % active->direct_unit_bytes == 0)
        return false;
    ++active->refused_transfers;
    errno = EINVAL;
    return true;
}

bool is_busy() {
    static std::atomic<u64> turns{0};
    errno = EAGAIN;
    return active != nullptr && active->busy && mix(turns++) % 3 == 0;
}

std::vector<iocb> delayed_writes;

/// A transfer ends after it was submitted. TSan cannot see that order in the kernel, so this counter shows it.
std::atomic<u64> submissions{0};

/// Lets a transfer in the background fail, or end early.
void tamper_with(io_event& ended) {
    if (active == nullptr || submissions == 0) return;
    ++active->background_transfers;
    const auto* request = reinterpret_cast<const io::transfer*>(ended.data);  // NOLINT(performance-no-int-to-ptr)
    constexpr auto unit = static_cast<std::int64_t>(io::direct_unit_bytes);
    if (fails(request->way == io::transfer::direction::read ? "read" : "write")) {
        active->failed_in_background = true;
        ended.res = -EIO;
    } else if (active->unsteady && ended.res > unit) {
        ended.res = unit;
    } else if (is_busy()) {
        ended.res = active->background_transfers % 2 == 0 ? -EAGAIN : -EINTR;
        if (request->way == io::transfer::direction::read) std::fill(request->data.begin(), request->data.end(), 0);
    }
}

}  // namespace

injection::injection(fault_plan& plan) {
    active = &plan;
}

injection::~injection() {
    active = nullptr;
}

// These have the C library's signatures.
extern "C" {

decltype(::open) __real_open;
decltype(::access) __real_access;
decltype(::fstat) __real_fstat;
int __real_statvfs(const char*, struct statvfs*);
decltype(::pread) __real_pread;
decltype(::pwrite) __real_pwrite;
decltype(::ftruncate) __real_ftruncate;
decltype(::fallocate) __real_fallocate;
decltype(::fchmod) __real_fchmod;
decltype(::fsync) __real_fsync;
decltype(::sync_file_range) __real_sync_file_range;
decltype(::close) __real_close;
decltype(::linkat) __real_linkat;
decltype(::rename) __real_rename;
int __real_fcntl(int, int, ...);
long __real_syscall(long, ...);

int __wrap_access(const char* path, int mode) {
    return is_hidden(path) ? -1 : __real_access(path, mode);
}

int __wrap_open(const char* path, int flags, ...) {
    if (is_hidden(path)) return -1;
    if ((flags & O_DIRECT) != 0) {  // the engine does without, so this cannot make it fail
        errno = EINVAL;
        return active != nullptr && active->refuse_direct_files ? -1 : __real_open(path, flags);
    }
    if (fails_or_is_interrupted("open")) return -1;
    if (active == nullptr || !active->refuse_unnamed_files || (flags & O_TMPFILE) != O_TMPFILE) {
        return __real_open(path, flags, 0666);
    }
    errno = EOPNOTSUPP;
    return -1;
}

int __wrap_fcntl(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    const long argument = va_arg(rest, long);
    va_end(rest);
    errno = EINVAL;
    return command == F_SETFL && (argument & O_DIRECT) != 0 && active != nullptr && active->refuse_direct_files
               ? -1
               : __real_fcntl(file, command, argument);
}

static long submit(long context, long count, iocb** list) {
    ++submissions;
    iocb& first = *list[0];
    const bool reads = first.aio_lio_opcode == IOCB_CMD_PREAD;
    if (fails_or_is_interrupted(reads ? "read" : "write") || is_busy()) return -1;
    if (is_misaligned(static_cast<int>(first.aio_fildes), static_cast<u64>(first.aio_offset), first.aio_nbytes)) {
        if (!active->refuses_late) return -1;
        ++first.aio_offset;  // which the real file system refuses in turn
    }
    if (active != nullptr && active->delays_writes && !reads) {
        delayed_writes.push_back(first);
        return 1;
    }
    const bool takes_one = active != nullptr && (active->unsteady || active->direct_unit_bytes > 1);
    return __real_syscall(SYS_io_submit, context, takes_one ? 1 : count, list);
}

long __wrap_syscall(long number, ...) {
    va_list rest;
    va_start(rest, number);
    std::array<long, 5> arguments{};
    for (long& each : arguments) each = va_arg(rest, long);
    va_end(rest);
    const auto [context, count, most, events, timeout] = arguments;
    if (number == SYS_io_setup && active != nullptr && active->refuse_transfer_queues) {
        errno = ENOSYS;
        return -1;
    }
    if (constexpr long quotactl_fd = 443; number == quotactl_fd && active != nullptr && active->quota_bytes) {
        auto& quota = *reinterpret_cast<dqblk*>(events);                    // NOLINT(performance-no-int-to-ptr)
        quota.dqb_bhardlimit = (count & SUBCMDMASK) == USRQUOTA ? mib : 0;  // in KiB
        quota.dqb_curspace = mib * kib - *active->quota_bytes;
        return 0;
    }
    if (number == SYS_io_submit)
        return submit(context, count, reinterpret_cast<iocb**>(most));  // NOLINT(performance-no-int-to-ptr)
    if (number == SYS_io_getevents && is_busy()) return -1;
    if (number == SYS_io_getevents && active != nullptr && active->delays_writes) {
        for (iocb& write : std::exchange(delayed_writes, {})) {
            iocb* list = &write;
            __real_syscall(SYS_io_submit, context, 1, &list);
        }
    }
    const long result = __real_syscall(number, context, count, most, events, timeout);
    for (long i = 0; number == SYS_io_getevents && i < result; ++i) {
        tamper_with(reinterpret_cast<io_event*>(events)[i]);  // NOLINT(performance-no-int-to-ptr)
    }
    return result;
}

int __wrap_fstat(int file, struct stat* status) {
    return fails("stat") ? -1 : __real_fstat(file, status);
}

int __wrap_statvfs(const char* path, struct statvfs* status) {
    if (is_lacking() || fails_or_is_interrupted("statvfs") || __real_statvfs(path, status) != 0) return -1;
    if (active != nullptr && active->free_blocks != 0) status->f_bavail = status->f_bfree = active->free_blocks;
    return 0;
}

ssize_t __wrap_pread(int file, void* data, size_t size, off_t offset) {
    if (is_misaligned(file, static_cast<u64>(offset), size)) return -1;
    if (is_lacking() && has_flag(file, O_NONBLOCK)) {
        errno = EAGAIN;
        return -1;
    }
    return fails_or_is_interrupted("read") ? -1 : __real_pread(file, data, shortened(size), offset);
}

ssize_t __wrap_pwrite(int file, const void* data, size_t size, off_t offset) {
    if (is_misaligned(file, static_cast<u64>(offset), size)) return -1;
    return fails_or_is_interrupted("write") ? -1 : __real_pwrite(file, data, shortened(size), offset);
}

int __wrap_ftruncate(int file, off_t size) {
    return fails_or_is_interrupted("truncate") ? -1 : __real_ftruncate(file, size);
}

int __wrap_fallocate(int file, int mode, off_t offset, off_t size) {
    return is_lacking() ? -1 : __real_fallocate(file, mode, offset, size);
}

int __wrap_fchmod(int file, mode_t mode) {
    return is_lacking() ? -1 : __real_fchmod(file, mode);
}

int __wrap_fsync(int file) {
    if (is_lacking()) return -1;
    struct stat status {};
    if (active != nullptr) active->folder_is_synced = __real_fstat(file, &status) == 0 && S_ISDIR(status.st_mode);
    return fails_or_is_interrupted("sync") ? -1 : __real_fsync(file);
}

/// A call that waits is how the page cache tells of a write that has failed.
int __wrap_sync_file_range(int file, off_t offset, off_t size, unsigned flags) {
    if (is_lacking()) return -1;
    if ((flags & SYNC_FILE_RANGE_WAIT_BEFORE) == 0 || !fails("write"))
        return __real_sync_file_range(file, offset, size, flags);
    active->failed_in_background = true;
    return -1;
}

/// Closing an input cannot lose anything, so that is not made to fail.
int __wrap_close(int file) {
    const bool is_input = (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY;
    const int result = __real_close(file);
    return !is_input && fails("close") ? -1 : result;
}

int __wrap_linkat(int from_dir, const char* from, int to_dir, const char* to, int flags) {
    return fails_or_is_interrupted("link") ? -1 : __real_linkat(from_dir, from, to_dir, to, flags);
}

int __wrap_rename(const char* from, const char* to) {
    if (active != nullptr) active->folder_is_synced = false;
    return fails_or_is_interrupted("rename") ? -1 : __real_rename(from, to);
}
}

}  // namespace plcp_em::test
