// Plain lines about a long job, for a standard error that is a file: time, phase, share done, time left and disk.
#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "plcp_em/options.hpp"

namespace plcp_em::cli {

class job_log {
  public:
    using clock = std::chrono::system_clock;

    explicit job_log(clock::time_point start) : start_(start) {}

    /// None in the first minute. Then there is one at each phase, and every few minutes.
    std::optional<std::string> line_for(const progress& now, clock::time_point time);

  private:
    clock::time_point start_, last_line_;
    std::string last_phase_;
};

}  // namespace plcp_em::cli
