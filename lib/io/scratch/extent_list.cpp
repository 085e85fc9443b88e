#include "io/scratch/extent_list.hpp"

#include <algorithm>

#include "io/job.hpp"

namespace plcp_em::io {
namespace {

template <class t_place>
t_place moved_by(t_place start, u64 distance) {
    start.address = (start.address + distance) & low_mask(56);
    return start;
}

}  // namespace

extent_list::~extent_list() {
    release_before(size_);
    if (was_resident_ && life_ == lifetime::longer) space_->forget(*this);
}

scratch_space::extent extent_list::extent_of(size_t index) const {
    return {entries_[index].start, round_up(end_of(index) - entries_[index].offset, space_->unit_bytes())};
}

size_t extent_list::index_at(u64 offset) const {
    const auto starts_later = [](u64 wanted, const entry& each) { return wanted < each.offset; };
    return static_cast<size_t>(std::upper_bound(entries_.begin(), entries_.end(), offset, starts_later) -
                               entries_.begin()) -
           1;
}

template <class t_visit>
void extent_list::for_each_part(u64 offset, u64 size, t_visit visit) const {
    assert(offset + size <= size_);
    for (size_t index = index_at(offset); size > 0;) {
        assert(index >= released_);
        scratch_space::extent part{moved_by(entries_[index].start, offset - entries_[index].offset), 0};
        // Extents that are neighbours on a store make one part.
        do {
            part.size = std::min(end_of(index++) - offset, size);
        } while (part.size < size && entries_[index].start.store == part.start.store &&
                 entries_[index].start.address == part.start.address + part.size);
        visit(part);
        offset += part.size;
        size -= part.size;
    }
}

void extent_list::read(u64 offset, bytes out, read_ahead* ahead) const {
    for_each_part(offset, out.size(), [&](scratch_space::extent part) {
        space_->read(part.start, out.first(part.size), ahead);
        out = out.subspan(part.size);
    });
}

void extent_list::announce(u64 offset, u64 size, read_ahead& ahead) const {
    for_each_part(offset, size, [&](scratch_space::extent part) { space_->announce(part, ahead); });
}

const_bytes extent_list::in_ram(u64 offset) const {
    if (offset >= size_) return {};
    const size_t index = index_at(offset);
    const entry& found = entries_[index];
    if (index < released_ || found.start.store != 0) return {};
    space_->owner().poll();
    return {space_->resident_.data() + found.start.address + (offset - found.offset), end_of(index) - offset};
}

void extent_list::append(const_bytes data) {
    while (!data.empty()) {
        if (room_ == 0) {
            if (entries_.size() == entries_.capacity()) entries_.reserve(entries_.size() * 3 / 2 + 2);
            const scratch_space::extent added = space_->allocate(*this, data.size());
            entries_.push_back({size_, added.start});
            room_ = added.size;
            was_resident_ = was_resident_ || added.start.store == 0;
        }
        const scratch_space::place to = moved_by(entries_.back().start, size_ - entries_.back().offset);
        const size_t count = std::min(data.size(), room_);
        space_->write(to, data.first(count));
        size_ += count;
        room_ -= count;
        data = data.subspan(count);
        if (count % space_->unit_bytes() != 0 && space_->needs_whole_units(to)) trim();
    }
}

void extent_list::trim() noexcept {
    const u64 spare = std::exchange(room_, 0) / space_->unit_bytes() * space_->unit_bytes();
    if (spare == 0) return;
    const scratch_space::extent last = extent_of(entries_.size() - 1);
    space_->release(*this, {moved_by(last.start, last.size), spare});
}

void extent_list::release_before(u64 offset) noexcept {
    if (offset >= size_) trim();
    for (; released_ < entries_.size() && end_of(released_) <= offset; ++released_) {
        if (const scratch_space::extent freed = extent_of(released_); freed.size > 0) space_->release(*this, freed);
    }
}

void extent_list::enter_ram(read_ahead* ahead) {
    trim();
    bool announced = false;
    for (size_t index = released_; index < entries_.size(); ++index) {
        const scratch_space::extent held = extent_of(index);
        if (held.start.store == 0 || held.size == 0) continue;
        const std::optional<scratch_space::place> room = space_->allocate_in_ram(*this, held.size);
        if (!room) break;
        const u64 offset = entries_[index].offset;
        if (ahead != nullptr && !std::exchange(announced, true)) announce(offset, size_ - offset, *ahead);
        was_resident_ = true;
        entries_[index].start = *room;
        space_->read(held.start, {space_->resident_.data() + room->address, end_of(index) - offset}, ahead);
        space_->release(*this, held);
    }
    if (ahead != nullptr) ahead->clear();
}

void extent_list::leave_ram_where_needed(unsigned worker) {
    trim();
    for (size_t index = released_; index < entries_.size(); ++index) {
        const scratch_space::extent held = extent_of(index);
        if (!space_->must_leave_ram(held)) continue;
        const u64 offset = entries_[index].offset;
        extent_list copy(*space_, worker, life_);
        copy.append({space_->resident_.data() + held.start.address, end_of(index) - offset});
        copy.trim();
        for (entry& each : copy.entries_) each.offset += offset;
        const auto replaced = entries_.begin() + static_cast<std::ptrdiff_t>(index);
        entries_.erase(entries_.insert(replaced + 1, copy.entries_.begin(), copy.entries_.end()) - 1);
        index += std::exchange(copy.entries_, {}).size() - 1;
        space_->release(*this, held);
    }
}

}  // namespace plcp_em::io
