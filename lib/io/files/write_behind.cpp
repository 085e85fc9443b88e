#include "io/files/write_behind.hpp"

#include "io/job.hpp"

namespace plcp_em::io {

write_behind::write_behind(job& owner, file& target)
    : job_(&owner), target_(&target), ring_(owner, window_requests * owner.request_bytes()) {}

void write_behind::write(u64 offset, const_bytes data) {
    assert(offset % direct_unit_bytes == 0);
    job_->poll();
    const std::lock_guard lock(mutex_);
    finish_overlapping(offset, data.size());  // the device may reorder them
    target_->extend(round_up(offset + data.size(), direct_unit_bytes));
    while (!data.empty()) {
        const size_t wanted = std::min(data.size(), job_->request_bytes());
        while (ring_.size_bytes() - ring_.used_bytes() < wanted || ring_.room_bytes() == 0) finish_oldest();
        const size_t count = std::min(wanted, ring_.room_bytes());
        transfer_ring::entry& added = ring_.add(*target_, offset, offset + count);
        std::memcpy(ring_.data(added), data.data(), count);
        job_->transfers().start(ring_.prepare(added, transfer::direction::write));
        offset += count;
        data = data.subspan(count);
    }
}

void write_behind::await(u64 offset, u64 size) {
    const std::lock_guard lock(mutex_);
    finish_overlapping(offset, size);
}

void write_behind::finish_oldest() {
    job_->transfers().wait(ring_.entries().front().request);
    ring_.pop();
}

void write_behind::finish_overlapping(u64 offset, u64 size) {
    const auto& entries = ring_.entries();
    const auto last = std::find_if(entries.rbegin(), entries.rend(), [&](const transfer_ring::entry& each) {
        return each.first < offset + size && offset < each.end;
    });
    for (auto count = entries.rend() - last; count > 0; --count) finish_oldest();
}

}  // namespace plcp_em::io
