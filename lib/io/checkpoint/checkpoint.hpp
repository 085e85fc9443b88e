// What a job has saved, by name. The steps use it through saved_state.hpp.
//
// A name stands for the same thing in every run of a job. Saving `a` forgets all that is named `a/...`, since those
// were steps on the way to it.
#pragma once

#include <chrono>
#include <set>

#include "io/checkpoint/records.hpp"

namespace plcp_em::io {

class checkpoint {
  public:
    using clock = std::chrono::steady_clock;

    /// Locks the folder and reads its manifest.
    checkpoint(job& owner, const std::string& dir);

    data_files& files() { return files_; }
    /// Comes before all that follows. Throws an `input_error`, and changes nothing, if the folder has another job's.
    void claim(const job_identity& identity);

    bool has(const std::string& name) const { return saved_.records.count(name) != 0; }
    /// Returns null, and leaves the state as it is, unless it is saved, whole and fit for this run.
    const saved_record* load(const std::string& name, const describer& describe);
    /// Takes the state, which the next `commit` puts in force.
    void stage(const std::string& name, const describer& describe);
    /// If this fails, the save before it stays in force.
    void commit();
    /// Leaves none of our files but the lock.
    void clear();

    /// Whether the last save is so long ago that the next chance should be taken.
    bool is_overdue() const;
    /// For tests, which cannot wait for that.
    void take_every_chance() { takes_every_chance_ = true; }

  private:
    job* job_;
    checkpoint_folder folder_;
    data_files files_;
    manifest in_force_, saved_;        // the one on the disk, and the next
    std::set<std::string> inherited_;  // the names that an earlier run has saved
    clock::time_point last_save_ = clock::now();
    clock::duration saving_time_{};  // of the last save
    bool takes_every_chance_ = false;
};

/// Gives the job its checkpoint, if its options name one.
void open_checkpoint(job& owner);
/// For a job that is done, or whose inputs are bad.
void clear_checkpoint(job& owner);

}  // namespace plcp_em::io
