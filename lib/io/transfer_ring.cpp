#include "io/transfer_ring.hpp"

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
    const entry made{&target, first, end, next_place(), {}};
    assert(made.covered_bytes() <= room_bytes());
    used_ += made.covered_bytes();
    return entries_.emplace_back(made);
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
    if (entries_.front().request.target != nullptr) job_->transfers().abandon(entries_.front().request);
    used_ -= entries_.front().covered_bytes();
    entries_.pop_front();
}

void transfer_ring::clear() noexcept {
    while (!entries_.empty()) pop();
}

}  // namespace plcp_em::io
