#include "io/files/write_behind.hpp"

#include "io/job.hpp"

namespace plcp_em::io {

write_behind::write_behind(job& owner, file& target)
    : job_(&owner), target_(&target), ring_(owner, window_requests * owner.request_bytes()) {}

template <class t_work>
void write_behind::work_on(std::unique_lock<std::mutex>& lock, const transfer_ring::entry& held, t_work work) {
    held_.push_back(&held);
    lock.unlock();
    std::exception_ptr failure;
    try {
        work();
    } catch (...) {
        failure = std::current_exception();
    }
    lock = job_->lock(mutex_);
    held_.erase(std::find(held_.begin(), held_.end(), &held));
    released_.notify_all();
    if (failure) std::rethrow_exception(failure);
}

void write_behind::write(u64 offset, const_bytes data) {
    assert(offset % direct_unit_bytes == 0);
    job_->poll();
    std::unique_lock lock = job_->lock(mutex_);
    finish_overlapping(lock, offset, data.size());  // the device may reorder them
    target_->extend(round_up(offset + data.size(), direct_unit_bytes));
    while (!data.empty()) {
        const size_t wanted = std::min(data.size(), job_->request_bytes());
        while (ring_.size_bytes() - ring_.used_bytes() < wanted || ring_.room_bytes() == 0) finish_oldest(lock);
        const size_t count = std::min(wanted, ring_.room_bytes());
        transfer_ring::entry& added = ring_.add(*target_, offset, offset + count);
        work_on(lock, added, [&] {
            std::memcpy(ring_.data(added), data.data(), count);
            job_->transfers().start(ring_.prepare(added, transfer::direction::write));
        });
        offset += count;
        data = data.subspan(count);
    }
}

void write_behind::await(u64 offset, u64 size) {
    std::unique_lock lock = job_->lock(mutex_);
    finish_overlapping(lock, offset, size);
}

void write_behind::finish_oldest(std::unique_lock<std::mutex>& lock) {
    transfer_ring::entry& oldest = ring_.entries().front();
    if (std::find(held_.begin(), held_.end(), &oldest) != held_.end())
        return job_->wait_for_others([&] { released_.wait(lock); });
    work_on(lock, oldest, [&] { job_->transfers().wait(oldest.request); });
    ring_.pop();
}

void write_behind::finish_overlapping(std::unique_lock<std::mutex>& lock, u64 offset, u64 size) {
    const auto overlaps = [&](const transfer_ring::entry& each) {
        return each.first < offset + size && offset < each.end;
    };
    while (std::any_of(ring_.entries().begin(), ring_.entries().end(), overlaps)) finish_oldest(lock);
}

}  // namespace plcp_em::io
