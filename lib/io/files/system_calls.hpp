// The ways in which a system call fails without anything being wrong.
#pragma once

#include <fcntl.h>

#include <cerrno>

namespace plcp_em::io {

/// Repeats a system call for as long as a signal interrupts it.
template <class t_call>
auto retry(t_call call) {
    auto result = call();
    while (result < 0 && errno == EINTR) result = call();
    return result;
}

/// Whether an errno says that the kernel or the file system lacks the call. They differ in which one they give.
constexpr bool is_unsupported(int code) {
    constexpr int kernels_own = 524;  // ENOTSUPP, which Cray's DVS and NFS let out
    return code == ENOSYS || code == EOPNOTSUPP || code == EINVAL || code == kernels_own;
}

enum class lock_outcome { taken, busy, unsupported };

/// Locks a whole file until its descriptor and all copies are closed. Unlike `flock`, cluster file systems share this
/// kind of lock among their nodes. `type` is F_WRLCK or F_RDLCK.
inline lock_outcome try_lock(int descriptor, short type) {
    struct flock whole {};
    whole.l_type = type;
    if (retry([&] { return ::fcntl(descriptor, F_OFD_SETLK, &whole); }) == 0) return lock_outcome::taken;
    return errno == EAGAIN || errno == EACCES ? lock_outcome::busy : lock_outcome::unsupported;
}

}  // namespace plcp_em::io
