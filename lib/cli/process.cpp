#include "process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <fstream>
#include <system_error>

#include "plcp_em/error.hpp"
#include "units.hpp"

namespace plcp_em::cli {
namespace {

std::atomic<int> stop_signal{0};
static_assert(std::atomic<int>::is_always_lock_free);

void note_stop_signal(int signal) {
    stop_signal = signal;
}

[[noreturn]] void die_of(int signal) {
    const rlimit no_core{0, 0};  // which SIGXCPU would dump
    ::setrlimit(RLIMIT_CORE, &no_core);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
    ::_exit(128 + signal);  // it was blocked
}

}  // namespace

void prepare_process() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        // Opened the wrong way round, the stand-in fails as the closed stream would.
        if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
    std::signal(SIGXFSZ, SIG_IGN);
}

void catch_stop_signals() {
    struct sigaction noting {};
    noting.sa_handler = note_stop_signal;
    for (const int signal : {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU}) ::sigaction(signal, &noting, nullptr);
    struct sigaction inherited {};
    ::sigaction(SIGHUP, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) ::sigaction(SIGHUP, &noting, nullptr);  // else nohup wants the job to go on
}

bool stop_requested() {
    return stop_signal != 0;
}

void obey_stop_signal() {
    if (stop_requested()) die_of(stop_signal);
}

void print(std::string_view text) {
    while (!text.empty()) {
        const auto put = ::write(STDOUT_FILENO, text.data(), text.size());
        if (put >= 0) {
            text.remove_prefix(static_cast<size_t>(put));
        } else if (errno == EPIPE) {
            die_of(SIGPIPE);
        } else if (errno == EINTR || errno == EAGAIN) {
            obey_stop_signal();
            pollfd waiting{STDOUT_FILENO, POLLOUT, 0};
            ::poll(&waiting, 1, 100);
        } else {
            throw io_error("standard output: write failed: " + std::generic_category().message(errno));
        }
    }
}

void print_aside(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

std::uint64_t peak_resident_bytes() {
    // getrusage comes second, since on Linux it counts what the parent had resident when it forked.
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;) {
        if (std::uint64_t size = 0; word == "VmHWM:" && status >> size) return size * kib;
    }
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    return static_cast<std::uint64_t>(usage.ru_maxrss) * kib;
}

}  // namespace plcp_em::cli
