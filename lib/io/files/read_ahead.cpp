#include "io/files/read_ahead.hpp"

#include "io/files/file.hpp"
#include "io/job.hpp"

namespace plcp_em::io {

read_ahead::read_ahead(job& owner, size_t request_bytes)
    : job_(&owner),
      request_bytes_(owner.access() == disk_access::cached ? 0 : request_bytes),
      ring_(owner, window_requests * request_bytes_) {}

read_ahead::read_ahead(job& owner) : read_ahead(owner, owner.request_bytes()) {}

read_ahead read_ahead::within(job& owner, u64 ram_bytes) {
    if (owner.access() != disk_access::direct) return read_ahead(owner);
    const u64 affordable = ram_bytes / window_requests / direct_unit_bytes * direct_unit_bytes;
    return {owner, std::min(affordable, owner.request_bytes())};
}

void read_ahead::expect(const file& from, u64 offset, u64 size) {
    if (is_idle() || size == 0) return;
    // Ranges that meet in one unit are fetched as one.
    if (!waiting_.empty()) {
        range& last = waiting_.back();
        if (last.from == &from && offset >= last.first && offset <= round_up(last.end, direct_unit_bytes)) {
            last.end = std::max(last.end, offset + size);
            return;
        }
    }
    waiting_.push_back({&from, offset, offset + size});
}

void read_ahead::start() {
    // The ring is refilled by halves: few calls, and large requests.
    const size_t half = ring_.size_bytes() / 2;
    if (ring_.used_bytes() > half || ring_.entries().size() > transfer_queue::max_batch) return;
    std::array<transfer*, transfer_queue::max_batch> batch{};
    size_t count = 0;
    while (!waiting_.empty() && ring_.room_bytes() > 0 && count < batch.size()) {
        range& next = waiting_.front();
        const u64 end =
            std::min(next.end, next.first - next.first % direct_unit_bytes + std::min(half, ring_.room_bytes()));
        transfer_ring::entry& added = ring_.add(*next.from, next.first, end);
        if (job_->access() == disk_access::direct && next.from->open_direct()) {
            batch[count++] = &ring_.prepare(added, transfer::direction::read);
        } else {
            next.from->advise_needed(next.first, end - next.first);
        }
        next.first = end;
        if (next.first == next.end) waiting_.pop_front();
    }
    if (count > 0) job_->transfers().start({batch.data(), count});
}

void read_ahead::clear() noexcept {
    ring_.clear();
    waiting_.clear();
    front_arrived_ = false;
}

bool read_ahead::skip_to(const file& from, u64 offset) {
    std::deque<transfer_ring::entry>& entries = ring_.entries();
    const auto fetched = std::find_if(entries.begin(), entries.end(), [&](const transfer_ring::entry& each) {
        return each.target == &from && offset >= each.first && offset < each.end;
    });
    auto passed = fetched - entries.begin();
    if (fetched == entries.end()) {
        const auto found = std::find_if(waiting_.begin(), waiting_.end(), [&](const range& each) {
            return each.from == &from && offset >= each.first && offset < each.end;
        });
        if (found == waiting_.end()) return false;
        waiting_.erase(waiting_.begin(), found);
        waiting_.front().first = offset;
    }
    for (; passed > 0; --passed) {
        ring_.pop();
        front_arrived_ = false;
    }
    start();
    return true;
}

size_t read_ahead::take(const file& from, u64 offset, bytes out) {
    size_t done = 0;
    while (done < out.size() && !is_idle() && skip_to(from, offset + done)) {
        job_->poll();
        transfer_ring::entry& front = ring_.entries().front();
        const u64 first = offset + done;
        const bytes part = out.subspan(done, std::min(out.size() - done, front.end - first));
        if (front.request.target == nullptr) {
            from.read(first, part);
        } else {
            if (!front_arrived_) job_->transfers().wait(front.request);
            front_arrived_ = true;
            std::memcpy(part.data(), ring_.data(front) + (first - front.first), part.size());
        }
        done += part.size();
    }
    return done;
}

}  // namespace plcp_em::io
