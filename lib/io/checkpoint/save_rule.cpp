#include "io/checkpoint/save_rule.hpp"

#include <algorithm>

namespace plcp_em::io {
namespace {

/// Of the job's time.
constexpr double saving_share = 0.05;
/// A save waits for a few syncs, in which a device could have written about so much.
constexpr u64 sync_bytes = 4 * mib;
/// Until a save has been timed: 500 MB/s.
constexpr save_speed assumed_speed{500, 1};
/// How much longer than foreseen a stretch of work, and a save, may take.
constexpr double work_margin = 2, save_margin = 1.5;
/// A run that has gained nothing yet trusts no forecast in this last share of its time.
constexpr double wary_share = 0.125;

}  // namespace

double save_rule::seconds_for(u64 size_bytes) const {
    const save_speed speed = speed_.bytes > 0 ? speed_ : assumed_speed;
    return static_cast<double>(size_bytes + sync_bytes) / static_cast<double>(speed.bytes) *
           static_cast<double>(speed.microseconds) / 1e6;
}

bool save_rule::is_due_before_limit(const chance& offered, double left) const {
    const double cost = seconds_for(offered.new_bytes);
    const bool may_reach_limit = !offered.job_seconds || work_margin * *offered.job_seconds > left;
    if (may_reach_limit && speed_.bytes == 0) return true;  // to learn the speed while there is time
    if (!offered.next_seconds) return may_reach_limit && (!has_gained_ || offered.now - last_save_ > cost);
    const double least = has_gained_ ? 0 : wary_share * settings_->time_limit->count();
    return std::max(work_margin * *offered.next_seconds, least) + save_margin * cost > left;
}

bool save_rule::accepts(const chance& offered) const {
    const double cost = seconds_for(offered.new_bytes), unsaved = offered.now - last_save_;
    if (settings_->time_limit) {
        const double left = settings_->time_limit->count() - offered.now;
        if (cost > left) return false;
        if (is_due_before_limit(offered, left)) return true;
    }
    // Saved files that the job has used up hold their disk until the next save.
    if (offered.freed_bytes > 2 * offered.new_bytes && 4 * offered.freed_bytes >= offered.stored_bytes) return true;
    if (settings_->checkpoint_every) return unsaved >= settings_->checkpoint_every->count();
    return cost <= saving_share * (unsaved + cost);
}

void save_rule::count_save(const chance& taken, double end) {
    speed_ = {speed_.bytes / 2 + taken.new_bytes + sync_bytes,
              speed_.microseconds / 2 + static_cast<u64>((end - taken.now) * 1e6)};
    last_save_ = end;
    has_gained_ = true;
}

bool save_rule::was_last(const chance& taken) const {
    return settings_->time_limit &&
           last_save_ + taken.next_seconds.value_or(0) + seconds_for(taken.new_bytes) > settings_->time_limit->count();
}

double save_rule::needed_limit(double now, std::optional<double> job_seconds) const {
    constexpr double longest_stretch = 0.25;  // of a job
    return work_margin * now + longest_stretch * job_seconds.value_or(0);
}

}  // namespace plcp_em::io
