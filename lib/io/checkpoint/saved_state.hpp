// How a step takes part in the job's checkpoint. It only offers saves. Without a checkpoint, all this does nothing.
#pragma once

#include <optional>

#include "io/checkpoint/archive.hpp"
#include "io/job_fwd.hpp"

namespace plcp_em::io {

/// The variables of a long loop:
///
///   for (state.resume(); has_work();) { state.offer(); do_some(); }
///   state.offer_end();
class saved_state {
  public:
    /// With an empty name, it is never saved.
    saved_state(job& owner, std::string name, describer describe);

    bool can_be_saved() const;
    bool is_saved() const;
    /// Returns whether the variables have been set. If not, they are as they were.
    bool load() const;
    /// The same, for a loop whose phase then counts the saved share as done.
    bool resume() const;

    /// Before a turn of the loop. `work` is its length, in any unit that all turns share.
    void offer(u64 work = 1);
    /// After the last turn.
    void offer_end();
    /// For work that later steps build on. If it is declined, the next save takes it along, so it must stay valid
    /// until it is withdrawn.
    void offer_result();
    /// For a few numbers that mean nothing until something else is saved.
    void save_with_next() const;

  private:
    void offer_after_turn(std::optional<u64> next_work);

    job* job_;
    std::string name_;
    describer describe_;
    std::optional<double> turn_start_;
    double seconds_ = 0, work_ = 0;  // of the turns so far
};

/// Takes back the result of that name, if it is not saved yet.
void withdraw_result(job& owner, const std::string& name);

/// Returns the result of a step: the one that is saved under `name`, or else `compute()`, which is offered. The
/// checkpoint shares it until it is saved or withdrawn. `T(blank...)` makes one to load into.
template <class T, class t_compute, class... t_blank>
std::shared_ptr<T> resumable(job& owner, const std::string& name, t_compute compute, t_blank&... blank) {
    const auto state_of = [&](const std::shared_ptr<T>& result) {
        return saved_state(owner, name, [result](archive& saved) { result->describe(saved); });
    };
    if (state_of(nullptr).is_saved()) {
        auto loaded = std::make_shared<T>(blank...);
        if (state_of(loaded).load()) return loaded;
    }
    auto computed = std::make_shared<T>(compute());
    state_of(computed).offer_result();
    return computed;
}

}  // namespace plcp_em::io
