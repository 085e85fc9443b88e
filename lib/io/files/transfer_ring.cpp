#include "io/files/transfer_ring.hpp"

#include "io/files/file.hpp"
#include "io/job.hpp"

namespace plcp_em::io {
namespace {

constexpr size_t max_entries = 2 * transfer_queue::max_batch;

}  // namespace

transfer_ring::transfer_ring(job& owner, size_t size_bytes)
    : job_(&owner),
      size_(size_bytes),
      memory_(owner.access() == disk_access::direct && size_ > 0 ? transfer_pool::loan(owner.transfer_memory(), size_)
                                                                 : transfer_pool::loan()) {}

size_t transfer_ring::next_place() const {
    return entries_.empty() ? 0 : (entries_.back().place + entries_.back().covered_bytes()) % size_;
}

size_t transfer_ring::room_bytes() const {
    return entries_.size() == max_entries ? 0 : std::min(size_ - used_, size_ - next_place());
}

transfer_ring::entry& transfer_ring::add(const file& target, u64 first, u64 end) {
    entry made{&target, target.lasting_name(), first, end, next_place(), {}};
    assert(made.covered_bytes() <= room_bytes());
    used_ += made.covered_bytes();
    return entries_.emplace_back(std::move(made));
}

transfer& transfer_ring::prepare(entry& added, transfer::direction way) {
    const bool reads = way == transfer::direction::read;
    added.request = {way,
                     added.target,
                     added.covered_first(),
                     {memory_.data() + added.place, added.covered_bytes()},
                     reads ? added.end - added.covered_first() : added.covered_bytes()};
    (reads ? job_->accounts().bytes_read : job_->accounts().bytes_written).add(added.covered_bytes());
    return added.request;
}

void transfer_ring::pop() noexcept {
    entry& front = entries_.front();
    if (front.request.target != nullptr) job_->transfers().abandon(front.request);
    if (front.request.result < 0 && !front.request.can_be_repeated()) {
        job_->guard([&front] {
            const transfer& failed = front.request;
            throw_failed_at(failed.call(), *front.target_name, failed.offset, static_cast<int>(-failed.result));
        });
    }
    used_ -= front.covered_bytes();
    entries_.pop_front();
}

void transfer_ring::clear() noexcept {
    while (!entries_.empty()) pop();
}

}  // namespace plcp_em::io
