#include "io/checkpoint/checkpoint.hpp"

#include <cmath>

#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

bool is_within(const std::string& name, const std::string& step) {
    return name == step || name.rfind(step + '/', 0) == 0;
}

/// Before its pace is known, the forecast's own unit must do.
std::optional<double> seconds_to_come(job& owner) {
    const double guess = 2e-9 * owner.future().cost_to_come();
    return owner.seconds_left() || guess == 0 ? owner.seconds_left() : guess;
}

}  // namespace

checkpoint::checkpoint(job& owner, const std::string& dir)
    : job_(&owner),
      folder_(owner, dir),
      files_(owner, folder_),
      in_force_(read_manifest(owner, folder_)),
      next_(in_force_),
      rule_(owner.settings(), in_force_.speed) {
    watch_time_limit();
}

void checkpoint::claim(const job_identity& identity) {
    const bool same_inputs = identity.inputs == next_.identity.inputs;
    if (!next_.records.empty() && (!same_inputs || identity.product != next_.identity.product)) {
        throw input_error(folder_.dir() + ": holds the checkpoint of " +
                          (same_inputs ? "another product, or of other options" : "other inputs") +
                          "; repeat the job that made it, name another `options::checkpoint_dir`, or remove " +
                          folder_.path_of("*"));
    }
    next_.identity = identity;
    folder_.take_over();
    for (const auto& [name, record] : next_.records) inherited_.insert(name);
    if (remove_unfinished_manifest(folder_))
        job_->warn(folder_.dir() + ": a save was cut short, so the job goes on from " +
                   (is_empty() ? "the start" : "the one before"));
    files_.prune(next_);
    files_.finish_pruning();  // before the free space is checked
}

const saved_record* checkpoint::load(const std::string& name, const describer& describe) {
    if (!has(name)) return nullptr;
    const saved_record& record = next_.records[name];
    const bool is_inherited = inherited_.erase(name) != 0,
               fits = record.requirements == measure(files_, describe).requirements;
    if (!fits && is_inherited) {
        job_->warn(folder_.dir() + ": '" + name +
                   "' was saved with another budget, thread count, disk access or width, so it is done again");
    }
    if (!fits || !read_record(files_, record, describe)) {
        next_.records.erase(name);
        return nullptr;
    }
    if (is_inherited && !record.files.empty()) job_->note_resumed();
    return &record;
}

void checkpoint::stage(const std::string& name, const describer& describe) {
    saved_record record = write_record(files_, describe);
    record.phase = job_->phase();
    record.phase_done = static_cast<u64>(std::lround(job_->share_done() * saved_record::whole_phase));
    auto& records = next_.records;
    records.erase(records.lower_bound(name + '/'), records.lower_bound(name + static_cast<char>('/' + 1)));
    records[name] = std::move(record);
    inherited_.erase(name);
}

void checkpoint::hold(const std::string& name, describer describe) {
    withdraw(name);
    held_.push_back({name, std::move(describe)});
}

void checkpoint::withdraw(const std::string& name) {
    const auto goes = [&](const held_state& each) { return is_within(each.name, name); };
    held_.erase(std::remove_if(held_.begin(), held_.end(), goes), held_.end());
}

chance checkpoint::measure_held() const {
    chance found{job_->seconds()};
    std::set<u64> needed;
    for (const held_state& each : held_) {
        state_size size = measure(files_, each.describe);
        found.new_bytes += size.new_bytes;
        needed.merge(size.data_files);
    }
    for (const auto& [name, record] : next_.records) {
        const auto replaces = [&, &name = name](const held_state& each) { return is_within(name, each.name); };
        if (std::any_of(held_.begin(), held_.end(), replaces)) continue;
        for (const data_entry& entry : record.files) needed.insert(entry.number);
    }
    for (const auto& [number, size] : files_.sizes()) {
        found.stored_bytes += size;
        found.freed_bytes += needed.count(number) == 0 ? size : 0;
    }
    return found;
}

void checkpoint::offer(std::optional<double> next_seconds) {
    chance offered = measure_held();
    offered.next_seconds = next_seconds;
    offered.job_seconds = seconds_to_come(*job_);
    if (!rule_.accepts(offered)) return;
    save();
    rule_.count_save(offered, job_->seconds());
    if (rule_.was_last(offered)) stop_for_time_limit();
    watch_time_limit();
}

void checkpoint::save() {
    job_->set_alarm(0, nullptr);  // a save that has begun is finished
    try {
        for (const held_state& each : std::exchange(held_, {})) stage(each.name, each.describe);
    } catch (...) {
        job_->guard([this] { files_.prune(in_force_); });
        throw;
    }
    next_.speed = rule_.speed();
    write_manifest(folder_, next_);
    in_force_ = next_;
    files_.prune(next_);
}

void checkpoint::clear() {
    held_.clear();
    next_.records.clear();
    save();
    files_.finish_pruning();
    rule_.forget_gain();
    watch_time_limit();
}

void checkpoint::replace_all(const std::string& name, describer describe) {
    held_ = {{name, std::move(describe)}};
    next_.records.clear();
    save();
    files_.finish_pruning();
    rule_.count_gain();
    watch_time_limit();
}

void checkpoint::watch_time_limit() {
    if (const auto limit = job_->settings().time_limit)
        job_->set_alarm(limit->count(), [this] { stop_for_time_limit(); });
}

void checkpoint::stop_for_time_limit() const {
    if (rule_.has_gained()) throw time_limit_error("stopped for the time limit, in the phase '" + job_->phase() + "'");
    const auto needed = static_cast<u64>(std::ceil(rule_.needed_limit(job_->seconds(), seconds_to_come(*job_))));
    throw budget_error("the time limit came in the phase '" + job_->phase() +
                       "', before any new work could be saved; " +
                       "give about `options::time_limit = " + std::to_string(needed) + "s` or more");
}

void open_checkpoint(job& owner) {
    const options& settings = owner.settings();
    if (!settings.checkpoint_dir.empty()) {
        owner.set_checkpoint(std::make_shared<checkpoint>(owner, settings.checkpoint_dir));
    } else if (settings.time_limit || settings.checkpoint_every) {
        throw input_error("`options::time_limit` and `options::checkpoint_every` need an `options::checkpoint_dir`");
    }
}

void clear_checkpoint(job& owner) {
    if (owner.saves() != nullptr) owner.saves()->clear();
}

void close_checkpoint(job& owner) {
    clear_checkpoint(owner);
    owner.set_alarm(0, nullptr);
}

}  // namespace plcp_em::io
