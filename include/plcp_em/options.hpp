// What a caller may choose about a job.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace plcp_em {

/// Where a job stands.
struct progress {
    std::string phase;    ///< The running phase, as `report::phases` will name it.
    double fraction = 0;  ///< How much of that phase is done, from 0 to 1; an estimate.
    /// For the whole job, at its pace so far; an estimate. Unset while that pace is not known.
    std::optional<double> seconds_left = std::nullopt;
    std::uint64_t disk_bytes = 0;  ///< What the job's scratch, checkpoint and outputs take just now.
};

/// How inputs and scratch get to and from the disk.
enum class disk_access {
    cached,   ///< Through the page cache, with no advice. Best if that holds the job.
    advised,  ///< Through a page cache that is told what to fetch and when to write.
    direct    ///< Past the page cache, through buffers of the budget. A file that cannot do that is advised.
};

constexpr const char* name_of(disk_access access) {
    constexpr std::array names{"cached", "advised", "direct"};
    return names.at(static_cast<std::size_t>(access));
}

/// Where the other copy of a match may start.
enum class match_partner { any, earlier, reference };

constexpr const char* name_of(match_partner partner) {
    constexpr std::array names{"any", "earlier", "reference"};
    return names.at(static_cast<std::size_t>(partner));
}

struct file_report;

struct options {
    /// Every buffer of all threads; at least 1 MiB.
    std::uint64_t ram_bytes = std::uint64_t{256} << 20;
    /// 0: the CPUs that this process may use, within its cgroup's quota. Fewer run when the budget or the input is too
    /// small for them.
    unsigned threads = 0;
    /// The folder for scratch files. Empty: `config.dir` in the sdsl functions, else $TMPDIR or /tmp.
    std::string scratch_dir;
    /// The rounds to run before the remaining values are compared in the text. Unset: chosen from the data.
    std::optional<std::uint64_t> max_rounds;
    /// Called on the caller's thread as each phase starts, then about ten times a second. Return false to cancel.
    std::function<bool(const progress&)> on_progress;
    /// Called on the caller's thread with each of `report::warnings`, as soon as it is known.
    std::function<void(const std::string&)> on_warning = nullptr;
    /// Called on the caller's thread, before the long phases, if more `ram_bytes` would gain much.
    std::function<void(const std::string&)> on_advice = nullptr;
    /// Unset: chosen from the RAM that the machine has left. It changes the cost, never the result.
    std::optional<disk_access> access = std::nullopt;
    /// If set, it gets each file of a text, on the caller's thread, and `report::files` leaves those out. That saves
    /// some 300 bytes of RAM a file.
    std::function<void(const file_report&)> on_text_file = nullptr;
    /// If set, the job saves its work in this folder, and the same call goes on from there after the process has died
    /// or the call has thrown. The folder is created if need be, and on success nothing of ours remains in it.
    std::string checkpoint_dir = {};
    /// Called on the caller's thread, at most once, when the job first uses what an earlier run has saved.
    std::function<void()> on_resume = nullptr;
    /// The least time between two saves; 0 saves at every chance. Unset: saves take about 5% of the time.
    std::optional<std::chrono::duration<double>> checkpoint_every = std::nullopt;
    /// If set, the call plans a save before it has run so long, and then throws a `time_limit_error`. If no new save
    /// fits into that time, it throws a `budget_error` instead. Both options need a `checkpoint_dir`.
    std::optional<std::chrono::duration<double>> time_limit = std::nullopt;
};

/// The RAM of the machine, or the limit of this process's cgroups if that is less. Unset without /proc.
std::optional<std::uint64_t> machine_ram_bytes();

}  // namespace plcp_em
