// How the workers of a search share its ranges. Each takes a *team* of them at a time, one for each lane. When no team
// is left, a worker that runs out is given half of another's.
#pragma once

#include <condition_variable>
#include <deque>

#include "bwt/merge/search.hpp"

namespace plcp_em::bwt {

/// The longest comes first.
using search_team = std::vector<search_range>;

class team_queue {
  public:
    team_queue(io::job& job, std::deque<search_team> teams) : job_(&job), teams_(std::move(teams)) {}

    /// Empty once there is nothing left that is worth sharing. Otherwise the caller must call `stop_sharing` later.
    search_team take() {
        std::unique_lock lock = job_->lock(mutex_);
        const auto has_news = [this] { return !teams_.empty() || sharing_ == 0; };
        for (++idle_; !has_news(); lock.lock()) {
            is_wanted_ = true;
            job_->wait_for_others([&] { changed_.wait_for(lock, std::chrono::milliseconds(5), has_news); });
            lock.unlock();
            job_->poll();
        }
        --idle_;
        if (teams_.empty()) return {};
        search_team taken = std::move(teams_.front());
        teams_.pop_front();
        ++sharing_;
        return taken;
    }

    /// Whether a worker waits. If so, only this caller is told, and must `give`.
    bool claim_wish() { return is_wanted_.load(std::memory_order_relaxed) && is_wanted_.exchange(false); }
    void give(search_team team) {
        const auto lock = job_->lock(mutex_);
        teams_.push_back(std::move(team));
        is_wanted_ = idle_ > teams_.size();
        changed_.notify_one();
    }
    void stop_sharing() {
        const auto lock = job_->lock(mutex_);
        if (--sharing_ == 0) changed_.notify_all();
    }

  private:
    io::job* job_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<search_team> teams_;
    size_t idle_ = 0, sharing_ = 0;  // workers
    alignas(128) std::atomic<bool> is_wanted_{false};
};

}  // namespace plcp_em::bwt
