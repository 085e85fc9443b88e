// When a job saves. This is the only place that decides it; docs/clusters.md tells the rule in words.
#pragma once

#include "io/bits.hpp"
#include "plcp_em/options.hpp"

namespace plcp_em::io {

/// A moment at which the job could save. All times are in seconds, and count from the start of the run.
struct chance {
    double now = 0;
    u64 new_bytes = 0;  ///< That a save would write.
    /// Of the checkpoint's files: those that it would make needless, and all.
    u64 freed_bytes = 0, stored_bytes = 0;
    /// Until the next chance, and until the job's end, as far as they can be foreseen.
    std::optional<double> next_seconds = std::nullopt, job_seconds = std::nullopt;
};

/// What the saves so far have taken, the latest counting most. It is handed on to the next run.
struct save_speed {
    u64 bytes = 0, microseconds = 0;
};

class save_rule {
  public:
    save_rule(const options& settings, save_speed earlier) : settings_(&settings), speed_(earlier) {}

    bool accepts(const chance& offered) const;
    /// After a save that began at `taken.now`.
    void count_save(const chance& taken, double end);
    /// Whether that save was the last that fits the time limit.
    bool was_last(const chance& taken) const;

    save_speed speed() const { return speed_; }
    /// Whether this run has saved work that the next can use.
    bool has_gained() const { return has_gained_; }
    void count_gain() { has_gained_ = true; }
    void forget_gain() { has_gained_ = false; }
    /// For a run that has reached its limit with no gain.
    double needed_limit(double now, std::optional<double> job_seconds) const;

  private:
    double seconds_for(u64 size_bytes) const;
    bool is_due_before_limit(const chance& offered, double left) const;

    const options* settings_;
    save_speed speed_;
    double last_save_ = 0;
    bool has_gained_ = false;
};

}  // namespace plcp_em::io
