// The ways in which a system call fails without anything being wrong.
#pragma once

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
    return code == ENOSYS || code == EOPNOTSUPP || code == EINVAL;
}

}  // namespace plcp_em::io
