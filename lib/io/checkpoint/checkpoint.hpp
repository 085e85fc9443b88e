// What a job has saved, by name, and what it holds ready for the next save. The steps use it through saved_state.hpp.
//
// A name stands for the same thing in every run of a job. Saving `a` forgets all that is named `a/...`, since those
// were steps on the way to it.
#pragma once

#include <set>

#include "io/checkpoint/records.hpp"

namespace plcp_em::io {

class checkpoint {
  public:
    /// Locks the folder and reads its manifest.
    checkpoint(job& owner, const std::string& dir);

    data_files& files() { return files_; }
    /// Comes before all that follows. Throws an `input_error`, and changes nothing, if the folder has another job's.
    void claim(const job_identity& identity);

    bool is_empty() const { return in_force_.records.empty(); }
    bool has(const std::string& name) const { return next_.records.count(name) != 0; }
    /// Returns null, and leaves the state as it is, unless it is saved, whole and fit for this run.
    const saved_record* load(const std::string& name, const describer& describe);

    /// Takes the state now, and the next save puts it in force.
    void stage(const std::string& name, const describer& describe);
    /// The next save takes the state as it is then, unless it is withdrawn before.
    void hold(const std::string& name, describer describe);
    void withdraw(const std::string& name);
    /// Saves what is held if the `save_rule` accepts, and throws a `time_limit_error` if that was the run's last save.
    void offer(std::optional<double> next_seconds);
    /// Saves what is held without asking, for a job that is about to end. If this fails, the save before it stays in
    /// force.
    void save();

    /// Leaves none of our files but the lock.
    void clear();
    /// The same, but the one save that does so has this state. To have come to it counts as a gain.
    void replace_all(const std::string& name, describer describe);

  private:
    struct held_state {
        std::string name;
        describer describe;
    };

    chance measure_held() const;
    void watch_time_limit();
    [[noreturn]] void stop_for_time_limit() const;

    job* job_;
    checkpoint_folder folder_;
    data_files files_;
    manifest in_force_, next_;
    save_rule rule_;
    std::set<std::string> inherited_;  // the names that an earlier run has saved
    std::vector<held_state> held_;
};

/// Gives the job its checkpoint, if its options name one.
void open_checkpoint(job& owner);
/// For inputs that have proved bad.
void clear_checkpoint(job& owner);
/// For a job whose outputs are in place. Its time limit no longer holds.
void close_checkpoint(job& owner);

}  // namespace plcp_em::io
