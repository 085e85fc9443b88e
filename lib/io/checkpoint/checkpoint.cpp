#include "io/checkpoint/checkpoint.hpp"

#include <cmath>

#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

/// Beside the saves that the steps plan, there is one after this time, unless saves would take over a tenth of it.
constexpr auto longest_unsaved = std::chrono::minutes(30);
constexpr int least_work_per_saving = 10;

}  // namespace

checkpoint::checkpoint(job& owner, const std::string& dir)
    : job_(&owner),
      folder_(owner, dir),
      files_(owner, folder_),
      in_force_(read_manifest(owner, folder_)),
      saved_(in_force_) {}

void checkpoint::claim(const job_identity& identity) {
    const bool same_inputs = identity.inputs == saved_.identity.inputs;
    if (!saved_.records.empty() && (!same_inputs || identity.product != saved_.identity.product)) {
        throw input_error(folder_.dir() + ": holds the checkpoint of " +
                          (same_inputs ? "another product, or of other options" : "other inputs") +
                          "; repeat the job that made it, name another `options::checkpoint_dir`, or remove " +
                          folder_.path_of("*"));
    }
    saved_.identity = identity;
    folder_.take_over();
    for (const auto& [name, record] : saved_.records) inherited_.insert(name);
    const bool has_newer_files = files_.survey(saved_);
    if (remove_unfinished_manifest(folder_) || has_newer_files) {
        job_->warn(folder_.dir() + ": a save was cut short, so the job falls back to " +
                   (saved_.records.empty() ? "the start" : "the one before"));
    }
    files_.prune(saved_);
    files_.finish_pruning();  // before the free space is checked
}

const saved_record* checkpoint::load(const std::string& name, const describer& describe) {
    if (!has(name)) return nullptr;
    const saved_record& record = saved_.records[name];
    const bool is_inherited = inherited_.erase(name) != 0, fits = record.requirements == requirements_of(describe);
    if (!fits && is_inherited) {
        job_->warn(folder_.dir() + ": '" + name + "' was saved with another budget, thread count or disk access, " +
                   "so it is done again");
    }
    if (!fits || !read_record(files_, record, describe)) {
        saved_.records.erase(name);
        return nullptr;
    }
    if (is_inherited && !record.files.empty()) job_->note_resumed();
    return &record;
}

void checkpoint::stage(const std::string& name, const describer& describe) {
    const clock::time_point start = clock::now();
    saved_record record;
    try {
        record = write_record(files_, describe);
    } catch (...) {
        job_->guard([this] { files_.prune(in_force_); });
        throw;
    }
    record.phase = job_->phase();
    record.phase_done = static_cast<u64>(std::lround(job_->share_done() * saved_record::whole_phase));
    auto& records = saved_.records;
    records.erase(records.lower_bound(name + '/'), records.lower_bound(name + static_cast<char>('/' + 1)));
    records[name] = std::move(record);
    inherited_.erase(name);
    saving_time_ = clock::now() - start;
}

void checkpoint::commit() {
    write_manifest(folder_, saved_);
    in_force_ = saved_;
    files_.prune(saved_);
    last_save_ = clock::now();
}

void checkpoint::clear() {
    saved_.records.clear();
    commit();
    files_.finish_pruning();
}

bool checkpoint::is_overdue() const {
    const clock::duration unsaved = clock::now() - last_save_;
    return takes_every_chance_ || (unsaved >= longest_unsaved && unsaved >= least_work_per_saving * saving_time_);
}

void open_checkpoint(job& owner) {
    if (const std::string& dir = owner.settings().checkpoint_dir; !dir.empty())
        owner.set_checkpoint(std::make_shared<checkpoint>(owner, dir));
}

void clear_checkpoint(job& owner) {
    if (owner.saves() != nullptr) owner.saves()->clear();
}

}  // namespace plcp_em::io
