// One line on a terminal's standard error: the phase, how much of it is done, and the time that the job has left.
#pragma once

#include <chrono>
#include <string>

#include "plcp_em/options.hpp"

namespace plcp_em::cli {

class progress_bar {
  public:
    progress_bar() = default;
    progress_bar(const progress_bar&) = delete;
    progress_bar& operator=(const progress_bar&) = delete;
    ~progress_bar() { wipe(); }

    /// Whether standard error is a terminal that can redraw a line.
    static bool can_be_shown();

    void show(const progress& now);
    void wipe();

  private:
    using clock = std::chrono::steady_clock;

    progress last_;
    clock::time_point phase_start_, last_drawn_ = clock::now();
    bool drawn_ = false;
};

}  // namespace plcp_em::cli
