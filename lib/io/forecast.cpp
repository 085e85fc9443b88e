#include "io/forecast.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace plcp_em::io {

double forecast::cost_to_come() const {
    return std::accumulate(coming_.begin(), coming_.end(), 0.0,
                           [](double sum, const phase& each) { return sum + each.cost; });
}

std::deque<forecast::phase>::iterator forecast::find(const std::string& name) {
    return std::find_if(coming_.begin(), coming_.end(), [&](const phase& each) { return each.name == name; });
}

void forecast::begin(const std::string& name) {
    const auto found = find(name);
    if (found == coming_.end()) return;
    running_ = found->cost;
    const auto is_over = [&](const phase& each) { return !each.is_postponed || each.name == name; };
    coming_.erase(std::remove_if(coming_.begin(), found + 1, is_over), found + 1);
}

void forecast::scale_coming(const std::string& name, double factor) {
    const auto found = find(name);
    if (found != coming_.end()) found->cost *= factor;
}

void forecast::postpone(const std::string& name, double fraction) {
    coming_.push_front({name, running_ * (1 - fraction), true});
    running_ *= fraction;
}

void forecast::end(double seconds) {
    if (running_ > 0) done_seconds_ += seconds;
    done_ += std::exchange(running_, 0);
}

std::optional<double> forecast::seconds_left(double fraction, double seconds) const {
    const double done = done_ + fraction * running_, left = cost_to_come() + (1 - fraction) * running_;
    const double spent = done_seconds_ + (running_ > 0 ? seconds : 0);
    // The first moments of a job say little about its pace.
    if (done <= 0 || left <= 0 || (done < left / 50 && spent < 5)) return std::nullopt;
    return left * spent / done;
}

}  // namespace plcp_em::io
