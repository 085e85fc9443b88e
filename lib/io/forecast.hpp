// The phases that a job expects, from which follows the time that it has left.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace plcp_em::io {

/// A cost is about a nanosecond on two cores. Only ratios matter: the pace is measured as the job runs.
class forecast {
  public:
    struct phase {
        std::string name;
        double cost = 0;
        bool is_postponed = false;  ///< If so, it is still expected when a later one begins.
    };

    /// These come, in their order, before all that were expected so far. Any may be left out.
    void expect(const std::vector<phase>& phases) { coming_.insert(coming_.begin(), phases.begin(), phases.end()); }
    double cost_to_come() const;

    /// A phase that was not expected costs nothing.
    void begin(const std::string& name);
    void scale_running(double factor) { running_ *= factor; }
    void scale_coming(const std::string& name, double factor);
    /// The running phase stops so far in, and its rest comes next.
    void postpone(const std::string& name, double fraction);
    void end(double seconds);

    /// Given how far the running phase has come. Unset until the pace is known.
    std::optional<double> seconds_left(double fraction, double seconds) const;

  private:
    std::deque<phase>::iterator find(const std::string& name);

    std::deque<phase> coming_;
    double running_ = 0, done_ = 0, done_seconds_ = 0;
};

}  // namespace plcp_em::io
