// How a step takes part in the job's checkpoint. Without one, all this does nothing.
#pragma once

#include "io/checkpoint/archive.hpp"
#include "io/job_fwd.hpp"

namespace plcp_em::io {

/// The variables of a long loop, which loads them before its first turn and saves them between two turns.
class saved_state {
  public:
    /// With an empty name, it is never saved.
    saved_state(job& owner, std::string name, describer describe);

    /// Whether `save` does anything.
    bool is_kept() const;
    bool is_saved() const;
    /// Returns whether the variables have been set. If not, they are as they were.
    bool load() const;
    /// The same, for a loop whose phase then counts the saved share as done.
    bool resume() const;
    void save() const;
    /// For a point at which no save is planned. Returns whether the job has gone unsaved for too long.
    bool is_overdue() const;
    /// For a few numbers that mean nothing until something else is saved.
    void save_with_next() const;

  private:
    job* job_;
    std::string name_;
    describer describe_;
};

/// Returns the result of a step: the one that is saved under `name`, or else `compute()`, which is then saved.
/// `T(blank...)` makes one to load into.
template <class T, class t_compute, class... t_blank>
T resumable(job& owner, const std::string& name, t_compute compute, t_blank&... blank) {
    const auto state_of = [&](T& result) {
        return saved_state(owner, name, [&result](archive& saved) { result.describe(saved); });
    };
    if (saved_state(owner, name, nullptr).is_saved()) {
        T loaded{blank...};
        if (state_of(loaded).load()) return loaded;
    }
    T computed = compute();
    state_of(computed).save();
    return computed;
}

}  // namespace plcp_em::io
