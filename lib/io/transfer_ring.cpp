#include "io/transfer_ring.hpp"

namespace plcp_em::io {
namespace {

constexpr size_t max_entries = 64;

}  // namespace

transfer_ring::transfer_ring(job& owner, size_t size_bytes) : job_(&owner), size_(size_bytes) {
    if (owner.access() != disk_access::direct || size_ == 0) return;
    memory_ = buffer<u8>(owner.memory(), size_ + direct_unit_bytes);
    start_ = memory_.data() + -reinterpret_cast<std::uintptr_t>(memory_.data()) % direct_unit_bytes;
}

transfer_ring::entry* transfer_ring::add(const file& target, u64 first, u64 end) {
    entry made{&target, first, end, 0, {}};
    if (!entries_.empty()) {
        const size_t oldest = entries_.front().place, next = entries_.back().place + entries_.back().covered_bytes();
        const bool wrapped = next <= oldest;
        made.place = wrapped || next + made.covered_bytes() <= size_ ? next : 0;
        const bool overtakes = made.place <= oldest && made.place + made.covered_bytes() > oldest;
        if (overtakes || entries_.size() == max_entries) return nullptr;
    }
    assert(made.place + made.covered_bytes() <= size_);
    return &entries_.emplace_back(made);
}

void transfer_ring::start(entry& added, transfer::direction way) {
    const bool reads = way == transfer::direction::read;
    added.request = {way,
                     added.target,
                     added.covered_first(),
                     {start_ + added.place, added.covered_bytes()},
                     reads ? added.end - added.covered_first() : added.covered_bytes()};
    (reads ? job_->accounts().bytes_read : job_->accounts().bytes_written).add(added.covered_bytes());
    job_->transfers().start(added.request);
}

void transfer_ring::pop() noexcept {
    if (entries_.front().request.target != nullptr) job_->transfers().abandon(entries_.front().request);
    entries_.pop_front();
}

void transfer_ring::clear() noexcept {
    while (!entries_.empty()) pop();
}

}  // namespace plcp_em::io
