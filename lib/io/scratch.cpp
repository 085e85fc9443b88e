#include "io/scratch.hpp"

#include <algorithm>
#include <functional>

#include "io/tail_store.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

constexpr unsigned slot_bits = 27;
constexpr u32 slot_mask = (u32{1} << slot_bits) - 1;
constexpr unsigned max_lanes = 16;  // keeps a job well under 64 open files

}  // namespace

scratch_space::scratch_space(job& owner, const scratch_shape& shape)
    : job_(&owner),
      page_bytes_(shape.page_bytes),
      resident_lifetime_(shape.resident_lifetime),
      resident_(owner.memory(), std::min<u64>(shape.resident_bytes / page_bytes_, slot_mask) * page_bytes_),
      shelves_(1 + std::clamp(shape.lanes, 1U, max_lanes)),
      recent_(max_lanes) {
    for (size_t i = 1; i < shelves_.size(); ++i) shelves_[i].disk = open_temporary(owner);
}

scratch_space::page scratch_space::allocate(unsigned lane, lifetime life) {
    const auto reuse = [this](size_t index) {
        std::vector<u32>& heap = shelves_[index].free_slots;
        std::pop_heap(heap.begin(), heap.end(), std::greater<>());
        const u32 slot = heap.back();
        heap.pop_back();
        return static_cast<page>(index << slot_bits | slot);
    };
    const auto grow = [this](size_t index) {
        shelf& grown = shelves_[index];
        if (grown.slots == slot_mask) throw io_error(job_->scratch_dir() + ": the scratch file has too many pages");
        // With room for every slot, `release` never allocates.
        if (grown.free_slots.capacity() <= grown.slots) grown.free_slots.reserve(2 * size_t{grown.slots} + 16);
        return static_cast<page>(index << slot_bits | grown.slots++);
    };

    const std::lock_guard lock(mutex_);
    const bool may_reside = life <= resident_lifetime_;
    const auto offers = [&](const recent_pages& some) {
        return some.count > 0 && (may_reside || some.pages[some.count - 1] >> slot_bits != 0);
    };
    if (!recent_.empty()) {
        if (recent_pages& own = recent_of_this_cpu(); offers(own)) return own.pages[--own.count];
    }
    if (may_reside && !shelves_[0].free_slots.empty()) return reuse(0);
    if (may_reside && shelves_[0].slots * page_bytes_ < resident_.size()) return grow(0);
    const size_t lanes = shelves_.size() - 1;
    for (size_t i = 0; i < lanes; ++i) {
        const size_t index = 1 + (lane + i) % lanes;
        if (!shelves_[index].free_slots.empty()) return reuse(index);
    }
    for (recent_pages& other : recent_) {
        if (offers(other)) return other.pages[--other.count];
    }
    return grow(1 + lane % lanes);
}

scratch_space::recent_pages& scratch_space::recent_of_this_cpu() {
    return recent_[current_cpu() % recent_.size()];
}

void scratch_space::shelve(page freed) {
    std::vector<u32>& heap = shelves_[freed >> slot_bits].free_slots;
    heap.push_back(freed & slot_mask);
    std::push_heap(heap.begin(), heap.end(), std::greater<>());
}

void scratch_space::release(span<const page> pages) noexcept {
    const std::lock_guard lock(mutex_);
    recent_pages* own = recent_.empty() ? nullptr : &recent_of_this_cpu();
    for (size_t i = pages.size(); i-- > 0;) {  // backwards, so that neighbours come off the stack in order
        if (own == nullptr) {
            shelve(pages[i]);
            continue;
        }
        if (own->count == own->pages.size()) {
            shelve(own->pages[0]);
            std::copy(own->pages.begin() + 1, own->pages.end(), own->pages.begin());
            --own->count;
        }
        own->pages[own->count++] = pages[i];
    }
}

void scratch_space::prepare_to_shrink() {
    resident_lifetime_ = lifetime::longer;
    for (const recent_pages& each : std::exchange(recent_, {})) {
        for (size_t i = 0; i < each.count; ++i) shelve(each.pages[i]);
    }
}

void scratch_space::read(page first, u64 offset, bytes out) const {
    offset += (first & slot_mask) * page_bytes_;
    if (const auto& disk = shelves_[first >> slot_bits].disk) return disk->read(offset, out);
    job_->poll();
    std::memcpy(out.data(), &resident_[offset], out.size());
}

void scratch_space::write(page first, u64 offset, const_bytes data) {
    offset += (first & slot_mask) * page_bytes_;
    if (const auto& disk = shelves_[first >> slot_bits].disk) return disk->write(offset, data);
    job_->poll();
    std::memcpy(&resident_[offset], data.data(), data.size());
}

void scratch_space::shrink() {
    prepare_to_shrink();
    job_->parallel_for(job_->threads(), shelves_.size() - 1, [this](unsigned, size_t lane) {
        shelf& shrunk = shelves_[1 + lane];
        std::sort(shrunk.free_slots.begin(), shrunk.free_slots.end());  // a sorted array is a min-heap too
        for (; !shrunk.free_slots.empty() && shrunk.free_slots.back() + 1 == shrunk.slots; --shrunk.slots) {
            shrunk.free_slots.pop_back();
        }
        shrunk.disk->truncate(shrunk.slots * page_bytes_);
    });
}

scratch_file& scratch_file::operator=(scratch_file&& other) noexcept {
    if (this == &other) return *this;
    release_before(size());
    space_ = other.space_;
    lane_ = other.lane_;
    life_ = other.life_;
    pages_ = std::exchange(other.pages_, {});
    released_pages_ = std::exchange(other.released_pages_, 0);
    body_bytes_ = std::exchange(other.body_bytes_, 0);
    tail_host_ = std::move(other.tail_host_);
    tail_offset_ = other.tail_offset_;
    tail_bytes_ = std::exchange(other.tail_bytes_, 0);
    return *this;
}

size_t scratch_file::contiguous_bytes(u64 offset, size_t most) const {
    const size_t page_bytes = space_->page_bytes();
    size_t last = offset / page_bytes;
    while ((last + 1) * page_bytes < offset + most && pages_[last + 1] == pages_[last] + 1) ++last;
    return std::min(most, (last + 1) * page_bytes - offset);
}

void scratch_file::read(u64 offset, bytes out) const {
    assert(offset + out.size() <= size());
    while (!out.empty() && offset < body_bytes_) {
        const size_t count = contiguous_bytes(offset, std::min(out.size(), body_bytes_ - offset));
        assert(offset / space_->page_bytes() >= released_pages_);
        space_->read(pages_[offset / space_->page_bytes()], offset % space_->page_bytes(), out.first(count));
        offset += count;
        out = out.subspan(count);
    }
    if (!out.empty()) tail_host_->read(tail_offset_ + offset - body_bytes_, out);
}

void scratch_file::append(const_bytes data) {
    assert(tail_bytes_ == 0);
    const size_t page_bytes = space_->page_bytes();
    while (pages_.size() * page_bytes < body_bytes_ + data.size()) pages_.push_back(space_->allocate(lane_, life_));
    while (!data.empty()) {
        const size_t count = contiguous_bytes(body_bytes_, data.size());
        space_->write(pages_[body_bytes_ / page_bytes], body_bytes_ % page_bytes, data.first(count));
        body_bytes_ += count;
        data = data.subspan(count);
    }
}

void scratch_file::append_tail(const_bytes data, tail_store& shared) {
    if (body_bytes_ + data.size() <= pages_.size() * space_->page_bytes()) return append(data);
    tail_offset_ = shared.add(data);
    tail_host_ = shared.file();
    tail_bytes_ = data.size();
}

void scratch_file::release_before(u64 offset) noexcept {
    if (offset >= size()) tail_host_.reset();
    if (released_pages_ == pages_.size()) return;
    const size_t end = offset >= body_bytes_ ? pages_.size() : offset / space_->page_bytes();
    if (end <= released_pages_) return;
    space_->release({pages_.data() + released_pages_, end - released_pages_});
    released_pages_ = end;
}

}  // namespace plcp_em::io
