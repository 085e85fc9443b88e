// The process's dealings with the system: signals, the standard streams and its own size.
#pragma once

#include <cstdint>
#include <string_view>

namespace plcp_em::cli {

/// Keeps files from taking the place of a closed standard stream, and turns SIGXFSZ into a failed write.
void prepare_process();

/// From now on the signals with which users and schedulers end a job are only noted, so that it can unwind and remove
/// its scratch.
void catch_stop_signals();
bool stop_requested();
/// Dies of the signal that was noted, if any, as a shell expects of an interrupted program.
void obey_stop_signal();

/// Throws an `io_error` if a write fails. If the reader of a pipe has gone, the process dies quietly of SIGPIPE.
void print(std::string_view text);
/// Writes to standard error, whose failure there is nowhere to report.
void print_aside(std::string_view text);

std::uint64_t peak_resident_bytes();

}  // namespace plcp_em::cli
