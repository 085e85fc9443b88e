#include "checkpoint/killer.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <optional>

namespace plcp_em::test {
namespace {

const kill_plan* killing = nullptr;
std::atomic<u64> moments{0};
std::string full_dir;
std::atomic<std::int64_t> writes_left{0};
std::optional<int> lock_errno;
thread_local bool clock_counts = false;
thread_local std::chrono::seconds counted{0};

std::string path_of(int file) {
    std::array<char, 512> path{};
    const auto size = ::readlink(("/proc/self/fd/" + std::to_string(file)).c_str(), path.data(), path.size());
    return {path.data(), static_cast<size_t>(std::max<ssize_t>(size, 0))};
}

bool is_watched(const std::string& path) {
    return killing != nullptr && std::any_of(killing->dirs.begin(), killing->dirs.end(),
                                             [&](const std::string& dir) { return path.rfind(dir, 0) == 0; });
}

bool is_watched(int file) {
    return killing != nullptr && is_watched(path_of(file));
}

void pass_moment_if(bool counts) {
    if (counts && ++moments == killing->moment) ::kill(::getpid(), SIGKILL);
}

}  // namespace

fate run_until(const kill_plan& plan, const std::function<void()>& job) {
    const pid_t child = ::fork();
    if (child == 0) {
        killing = &plan;
        try {
            job();
        } catch (const std::exception& failure) {
            std::fprintf(stderr, "%s\n", failure.what());
            ::_exit(1);
        }
        ::_exit(0);
    }
    int status = 1;
    ::waitpid(child, &status, 0);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) return fate::killed;
    return status == 0 ? fate::succeeded : fate::failed;
}

full_disk::full_disk(const std::string& dir, u64 first_failing_write) {
    full_dir = dir;
    writes_left = static_cast<std::int64_t>(first_failing_write);
}

full_disk::~full_disk() {
    full_dir.clear();
}

plain_file_system::plain_file_system(int of_locks) {
    lock_errno = of_locks;
}

plain_file_system::~plain_file_system() {
    lock_errno.reset();
}

counting_clock::counting_clock() {
    clock_counts = true;
}

counting_clock::~counting_clock() {
    clock_counts = false;
    counted = {};
}

// These have the C library's signatures.
extern "C" {

decltype(::open) __real_open;
decltype(::pread) __real_pread;
decltype(::pwrite) __real_pwrite;
decltype(::ftruncate) __real_ftruncate;
decltype(::fcntl) __real_fcntl;
std::chrono::steady_clock::rep __real__ZNSt6chrono3_V212steady_clock3nowEv();
decltype(::linkat) __real_linkat;
decltype(::rename) __real_rename;
decltype(::unlink) __real_unlink;

int __wrap_open(const char* path, int flags, ...) {
    pass_moment_if((flags & (O_CREAT | O_TRUNC)) != 0 && is_watched(path));
    return __real_open(path, flags, 0666);
}

ssize_t __wrap_pread(int file, void* data, size_t size, off_t offset) {
    pass_moment_if(killing != nullptr && killing->counts_reads);
    return __real_pread(file, data, size, offset);
}

ssize_t __wrap_pwrite(int file, const void* data, size_t size, off_t offset) {
    if (!full_dir.empty() && path_of(file).rfind(full_dir, 0) == 0 && --writes_left <= 0) {
        errno = ENOSPC;
        return -1;
    }
    pass_moment_if(is_watched(file));
    return __real_pwrite(file, data, size, offset);
}

int __wrap_ftruncate(int file, off_t size) {
    pass_moment_if(is_watched(file));
    return __real_ftruncate(file, size);
}

int __wrap_fcntl(int file, int command, ...) {
    std::va_list more;
    va_start(more, command);
    const auto argument = va_arg(more, std::intptr_t);
    va_end(more);
    if (command == F_OFD_SETLK && lock_errno) return (errno = *lock_errno) == 0 ? 0 : -1;
    return __real_fcntl(file, command, argument);
}

std::chrono::steady_clock::rep __wrap__ZNSt6chrono3_V212steady_clock3nowEv() {
    if (clock_counts) ++counted;
    return __real__ZNSt6chrono3_V212steady_clock3nowEv() + std::chrono::steady_clock::duration(counted).count();
}

int __wrap_linkat(int from_dir, const char* from, int to_dir, const char* to, int flags) {
    errno = EXDEV;
    if (lock_errno.value_or(0) != 0 && flags == 0) return -1;
    pass_moment_if(is_watched(from) || is_watched(to));
    return __real_linkat(from_dir, from, to_dir, to, flags);
}

int __wrap_rename(const char* from, const char* to) {
    pass_moment_if(is_watched(from));
    return __real_rename(from, to);
}

int __wrap_unlink(const char* path) {
    pass_moment_if(is_watched(path));
    return __real_unlink(path);
}
}

}  // namespace plcp_em::test
