#include "faults/injector.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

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

size_t shortened(size_t size) {
    return active != nullptr && active->unsteady ? (size + 1) / 2 : size;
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
decltype(::fstat) __real_fstat;
int __real_statvfs(const char*, struct statvfs*);
decltype(::pread) __real_pread;
decltype(::pwrite) __real_pwrite;
decltype(::ftruncate) __real_ftruncate;
decltype(::fsync) __real_fsync;
decltype(::close) __real_close;
decltype(::linkat) __real_linkat;
decltype(::rename) __real_rename;

int __wrap_open(const char* path, int flags, ...) {
    if (fails_or_is_interrupted("open")) return -1;
    if (active == nullptr || !active->refuse_unnamed_files || (flags & O_TMPFILE) != O_TMPFILE) {
        return __real_open(path, flags, 0666);
    }
    errno = EOPNOTSUPP;
    return -1;
}

int __wrap_fstat(int file, struct stat* status) {
    return fails("stat") ? -1 : __real_fstat(file, status);
}

int __wrap_statvfs(const char* path, struct statvfs* status) {
    if (fails_or_is_interrupted("statvfs") || __real_statvfs(path, status) != 0) return -1;
    if (active != nullptr && active->free_blocks != 0) status->f_bavail = status->f_bfree = active->free_blocks;
    return 0;
}

ssize_t __wrap_pread(int file, void* data, size_t size, off_t offset) {
    return fails_or_is_interrupted("read") ? -1 : __real_pread(file, data, shortened(size), offset);
}

ssize_t __wrap_pwrite(int file, const void* data, size_t size, off_t offset) {
    return fails_or_is_interrupted("write") ? -1 : __real_pwrite(file, data, shortened(size), offset);
}

int __wrap_ftruncate(int file, off_t size) {
    return fails_or_is_interrupted("truncate") ? -1 : __real_ftruncate(file, size);
}

int __wrap_fsync(int file) {
    return fails_or_is_interrupted("sync") ? -1 : __real_fsync(file);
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
    return fails_or_is_interrupted("rename") ? -1 : __real_rename(from, to);
}
}

}  // namespace plcp_em::test
