// System calls that a signal may interrupt.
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

}  // namespace plcp_em::io
