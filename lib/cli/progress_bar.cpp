#include "progress_bar.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <utility>

#include "process.hpp"
#include "units.hpp"

namespace plcp_em::cli {
namespace {

constexpr auto redraw_interval = std::chrono::milliseconds(90);
constexpr const char* wipe_rest_of_line = "\x1b[K";
constexpr size_t phase_columns = 22, bar_columns = 24;

size_t terminal_columns() {
    winsize size{};
    return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string describe(const progress& now, double seconds) {
    std::ostringstream line;
    line << std::left << std::setw(phase_columns) << now.phase << ' ' << std::right;
    if (now.fraction <= 0) {
        line << show_duration(static_cast<std::uint64_t>(seconds));  // of unknown length
    } else {
        const auto filled = static_cast<size_t>(now.fraction * bar_columns);
        line << '[' << std::string(filled, '#') << std::string(bar_columns - filled, '.') << "] " << std::setw(3)
             << static_cast<int>(now.fraction * 100) << '%';
    }
    if (now.seconds_left)
        line << "  " << show_duration(static_cast<std::uint64_t>(std::ceil(*now.seconds_left))) << " left in all";
    return line.str();
}

}  // namespace

void progress_bar::wipe() {
    if (!std::exchange(drawn_, false)) return;
    print_aside("\r");
    print_aside(wipe_rest_of_line);
}

bool progress_bar::can_be_shown() {
    const char* terminal = std::getenv("TERM");
    return ::isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void progress_bar::show(const progress& now) {
    const clock::time_point time = clock::now();
    if (now.phase != last_.phase) phase_start_ = time;
    last_ = now;
    if (time - last_drawn_ < redraw_interval) return;
    last_drawn_ = time;
    drawn_ = true;
    const std::string line = describe(now, std::chrono::duration<double>(time - phase_start_).count());
    print_aside("\r" + line.substr(0, terminal_columns() - 1) + wipe_rest_of_line);
}

}  // namespace plcp_em::cli
