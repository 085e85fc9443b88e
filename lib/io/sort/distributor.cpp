#include "io/sort/distributor.hpp"

#include "io/job.hpp"
#include "io/scratch/concatenation.hpp"
#include "io/scratch/tail_store.hpp"

namespace plcp_em::io {
namespace {

constexpr size_t max_buckets = 256;
constexpr size_t cached_slot_bytes = 32 * kib;
constexpr size_t overhang_bytes = 64;  // a record may start at a slot's last byte

}  // namespace

distributor::distributor(scratch_space& space, const bucket& whole, u64 key_end, u64 wanted_buckets, unsigned writers,
                         u64 ram_bytes)
    : space_(&space), first_key_(whole.first_key), value_bits_(whole.value_bits), workers_(writers) {
    const u64 lane_bytes = ram_bytes / writers;
    const u64 good_slot_bytes = std::min(space.owner().write_bytes(4 * kib), 32 * kib);
    const u64 affordable = std::clamp<u64>(lane_bytes / (good_slot_bytes + overhang_bytes), 2, max_buckets);
    const unsigned fan_bits = std::min(bit_width(std::clamp<u64>(wanted_buckets, 1, affordable)) - 1, whole.key_bits);
    shift_ = whole.key_bits - fan_bits;
    buckets_ = ((std::min(key_end, whole.end_key()) - 1 - first_key_) >> shift_) + 1;
    key_mask_ = low_mask(shift_);
    record_bytes_ = bucket{0, shift_, value_bits_}.record_bytes();

    const u64 useful_bytes = std::clamp<u64>(2 * whole.count * record_bytes_ / buckets_, space.unit_bytes(),
                                             space.owner().write_bytes(cached_slot_bytes));
    const u64 share_bytes = std::max(lane_bytes / buckets_, overhang_bytes) - overhang_bytes;
    slot_bytes_ = floor_pow2(std::max(std::min(useful_bytes, share_bytes), overhang_bytes));
    for (unsigned writer = 0; writer < writers; ++writer) {
        worker_state& made = workers_[writer];
        made.memory = buffer<u8>(space.memory(), buckets_ * (slot_bytes_ + overhang_bytes));
        made.slots.reserve(buckets_ + 8);  // the spare end keeps the writers off each other's cache lines
        for (size_t i = 0; i < buckets_; ++i) {
            u8* start = &made.memory[i * (slot_bytes_ + overhang_bytes)];
            made.slots.push_back({start, start + slot_bytes_});
            made.files.emplace_back(space, writer);
        }
    }
}

void distributor::spill(unsigned writer, size_t index) {
    slot& full = workers_[writer].slots[index];
    u8* start = full.limit - slot_bytes_;
    workers_[writer].files[index].append({start, slot_bytes_});
    full.next = std::copy(full.limit, full.next, start);
}

scratch_file distributor::take_records(size_t index, tail_store& tails) {
    std::vector<scratch_file> parts;
    for (unsigned writer = 0; writer < workers_.size(); ++writer) {
        slot& open = workers_[writer].slots[index];
        u8* const start = open.limit - slot_bytes_;
        parts.push_back(std::exchange(workers_[writer].files[index], scratch_file(*space_, writer)));
        parts.back().append_tail({start, static_cast<size_t>(std::exchange(open.next, start) - start)}, tails);
    }
    const auto all = std::make_shared<concatenation>(std::move(parts));
    return {all, 0, all->size()};
}

void distributor::describe(archive& saved) {
    saved.require(shift_, buckets_, value_bits_);
    saved_.resize(buckets_);
    u64 fresh_bytes = 0;
    for (const worker_state& each : workers_) {
        for (const scratch_file& file : each.files) fresh_bytes += file.size() + slot_bytes_ / 2;
    }
    saved.settle(fresh_bytes, [this] {
        tail_store tails(*space_, 0, lifetime::longer);
        for (size_t i = 0; i < buckets_; ++i) {
            if (scratch_file fresh = take_records(i, tails); fresh.size() > 0) saved_[i].push_back(std::move(fresh));
        }
        tails.flush();
    });
    for (std::vector<scratch_file>& of_bucket : saved_) saved.files(of_bucket);
}

std::vector<bucket> distributor::finish() {
    std::vector<bucket> buckets;
    tail_store tails(*space_, 0, lifetime::longer);
    for (size_t i = 0; i < buckets_; ++i) {
        bucket made{first_key_ + (i << shift_), shift_, value_bits_, 0, std::make_shared<std::vector<scratch_file>>()};
        if (!saved_.empty()) *made.files = std::move(saved_[i]);
        for (worker_state& from : workers_) {
            const u8* start = from.slots[i].limit - slot_bytes_;
            from.files[i].append_tail({start, static_cast<size_t>(from.slots[i].next - start)}, tails);
            made.files->push_back(std::move(from.files[i]));
        }
        for (const scratch_file& file : *made.files) made.count += file.size() / record_bytes_;
        if (made.count > 0) buckets.push_back(std::move(made));
    }
    tails.flush();
    workers_.clear();
    return buckets;
}

}  // namespace plcp_em::io
