#include "io/checkpoint/saved_state.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "io/job.hpp"

namespace plcp_em::io {

saved_state::saved_state(job& owner, std::string name, describer describe)
    : job_(&owner), name_(std::move(name)), describe_(std::move(describe)) {}

bool saved_state::can_be_saved() const {
    return job_->saves() != nullptr && !name_.empty();
}

bool saved_state::is_saved() const {
    return can_be_saved() && job_->saves()->has(name_);
}

bool saved_state::load() const {
    return can_be_saved() && job_->saves()->load(name_, describe_) != nullptr;
}

bool saved_state::resume() const {
    const saved_record* found = can_be_saved() ? job_->saves()->load(name_, describe_) : nullptr;
    if (found != nullptr) job_->pass_over(found->phase, static_cast<double>(found->phase_done) / found->whole_phase);
    return found != nullptr;
}

void saved_state::offer_after_turn(std::optional<u64> next_work) {
    if (!turn_start_) return;  // nothing is new yet
    seconds_ += job_->seconds() - *std::exchange(turn_start_, std::nullopt);
    job_->saves()->hold(name_, describe_);
    job_->saves()->offer(next_work ? std::optional(seconds_ / work_ * static_cast<double>(*next_work)) : std::nullopt);
    job_->saves()->withdraw(name_);
}

void saved_state::offer(u64 work) {
    if (!can_be_saved()) return;
    offer_after_turn(work);
    work_ += static_cast<double>(std::max<u64>(work, 1));
    turn_start_ = job_->seconds();
}

void saved_state::offer_end() {
    offer_after_turn(std::nullopt);
}

void saved_state::offer_result() {
    if (!can_be_saved()) return;
    turn_start_.reset();
    seconds_ = work_ = 0;
    job_->saves()->hold(name_, describe_);
    job_->saves()->offer(std::nullopt);
}

void saved_state::save_with_next() const {
    if (can_be_saved()) job_->saves()->stage(name_, describe_);
}

void withdraw_result(job& owner, const std::string& name) {
    if (owner.saves() != nullptr) owner.saves()->withdraw(name);
}

}  // namespace plcp_em::io
