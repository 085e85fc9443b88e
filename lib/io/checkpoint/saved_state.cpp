#include "io/checkpoint/saved_state.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"

namespace plcp_em::io {

saved_state::saved_state(job& owner, std::string name, describer describe)
    : job_(&owner), name_(std::move(name)), describe_(std::move(describe)) {}

bool saved_state::is_kept() const {
    return job_->saves() != nullptr && !name_.empty();
}

bool saved_state::is_saved() const {
    return is_kept() && job_->saves()->has(name_);
}

bool saved_state::load() const {
    return is_kept() && job_->saves()->load(name_, describe_) != nullptr;
}

bool saved_state::resume() const {
    const saved_record* found = is_kept() ? job_->saves()->load(name_, describe_) : nullptr;
    if (found != nullptr) job_->pass_over(found->phase, static_cast<double>(found->phase_done) / found->whole_phase);
    return found != nullptr;
}

void saved_state::save() const {
    save_with_next();
    if (is_kept()) job_->saves()->commit();
}

bool saved_state::is_overdue() const {
    return is_kept() && job_->saves()->is_overdue();
}

void saved_state::save_with_next() const {
    if (is_kept()) job_->saves()->stage(name_, describe_);
}

}  // namespace plcp_em::io
