#include "job_log.hpp"

#include <cmath>
#include <ctime>

#include "units.hpp"

namespace plcp_em::cli {
namespace {

constexpr auto silent_time = std::chrono::minutes(1), line_interval = std::chrono::minutes(3);

}  // namespace

std::optional<std::string> job_log::line_for(const progress& now, clock::time_point time) {
    if (time - start_ < silent_time || (now.phase == last_phase_ && time - last_line_ < line_interval))
        return std::nullopt;
    last_phase_ = now.phase;
    last_line_ = time;

    const std::time_t seconds = clock::to_time_t(time);
    std::tm local{};
    std::ostringstream line;
    line << "plcp-em: " << std::put_time(::localtime_r(&seconds, &local), "%F %T") << ' ' << now.phase << ' '
         << static_cast<int>(now.fraction * 100) << "%, "
         << (now.seconds_left ? show_duration(static_cast<std::uint64_t>(std::ceil(*now.seconds_left)))
                              : "unknown time")
         << " left in all, " << show_size(now.disk_bytes) << " of disk\n";
    return line.str();
}

}  // namespace plcp_em::cli
