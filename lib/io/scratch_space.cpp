#include "io/scratch_space.hpp"

#include <algorithm>

#include "io/extent_list.hpp"

namespace plcp_em::io {
namespace {

constexpr unsigned max_lanes = 16;  // keeps a job well under 64 open files
constexpr size_t cached_unit_bytes = 64;

}  // namespace

scratch_space::scratch_space(job& owner, const scratch_shape& shape)
    : job_(&owner),
      unit_bytes_(owner.access() == disk_access::cached ? cached_unit_bytes : direct_unit_bytes),
      extent_bytes_(round_up(shape.extent_bytes, unit_bytes_)),
      resident_(owner.memory(), shape.max_resident_bytes),
      shelves_(1 + std::clamp(shape.lanes, 1U, max_lanes)) {
    for (shelf& lane : span<shelf>(shelves_).subspan(1)) {
        lane.disk = open_temporary(owner);
        if (owner.access() == disk_access::direct && lane.disk->bypass_cache()) {
            lane.behind = std::make_unique<write_behind>(owner, *lane.disk);
        } else if (owner.access() != disk_access::cached) {
            lane.disk->advise_no_read_ahead();  // the neighbours of an extent belong to other files
        }
    }
}

scratch_space::extent scratch_space::allocate(extent_list& user, u64 wanted_bytes) {
    const u64 wanted = round_up(wanted_bytes, unit_bytes_), least = std::max(wanted / 8, unit_bytes_);
    const auto on_shelf = [](size_t index, free_list::stretch found) {
        return extent{{index & 0xff, found.address & low_mask(56)}, found.size};
    };
    const bool longer = user.life() == lifetime::longer;

    const std::lock_guard lock(mutex_);
    if (!longer || longer_resident_ + wanted <= longer_allowed_) {
        if (const auto found = shelves_[0].unused.take(least, wanted)) {
            residents_.insert(&user);
            longer_resident_ += longer ? found->size : 0;
            return on_shelf(0, *found);
        }
    }
    const size_t lanes = shelves_.size() - 1;
    for (const u64 enough : {wanted, least}) {
        for (size_t i = 0; i < lanes; ++i) {
            const size_t index = 1 + (user.lane() + i) % lanes;
            if (const auto found = shelves_[index].unused.take(enough, wanted)) return on_shelf(index, *found);
        }
    }
    const size_t own = 1 + user.lane() % lanes;
    return on_shelf(own, {std::exchange(shelves_[own].size, shelves_[own].size + wanted), wanted});
}

void scratch_space::release(const extent_list& user, extent freed) noexcept {
    const std::lock_guard lock(mutex_);
    shelf& from = shelves_[freed.start.shelf];
    if (freed.start.shelf == 0 && user.life() == lifetime::longer) longer_resident_ -= freed.size;
    const u64 address = freed.start.address;
    if (address < from.size) from.unused.give({address, std::min(freed.size, from.size - address)});
}

void scratch_space::forget(extent_list& user) noexcept {
    const std::lock_guard lock(mutex_);
    residents_.erase(&user);
}

bool scratch_space::must_leave_ram(const extent_list& user, extent held) const {
    if (held.start.shelf != 0) return false;
    return held.start.address + held.size > shelves_[0].size ||
           (user.life() == lifetime::longer && longer_resident_ > longer_allowed_);
}

void scratch_space::keep_in_ram(residency allowed) {
    shelf& ram = shelves_[0];
    const u64 size = std::min(allowed.total_bytes, resident_.capacity()) / direct_unit_bytes * direct_unit_bytes;
    if (size > ram.size) {
        resident_.resize(size);
        ram.unused.give({ram.size, size - ram.size});
    }
    ram.unused.cut(ram.size = size);
    longer_allowed_ = allowed.longer_bytes;
    for (extent_list* user : std::vector(residents_.begin(), residents_.end())) user->leave_ram_where_needed();
    resident_.resize(size);
}

void scratch_space::shrink() {
    job_->parallel_for(job_->threads(), shelves_.size() - 1, [this](unsigned, size_t lane) {
        shelf& shrunk = shelves_[1 + lane];
        if (shrunk.behind) shrunk.behind->await(0, shrunk.size);
        shrunk.unused.cut(shrunk.size = shrunk.unused.used_below(shrunk.size));
        shrunk.disk->truncate(shrunk.size);
    });
}

void scratch_space::read(place from, bytes out, read_ahead* ahead) const {
    const shelf& holder = shelves_[from.shelf];
    if (!holder.disk) {
        job_->poll();
        std::memcpy(out.data(), resident_.data() + from.address, out.size());
        return;
    }
    const size_t taken = ahead != nullptr ? ahead->take(*holder.disk, from.address, out) : 0;
    if (taken == out.size()) return;
    if (holder.behind) holder.behind->await(from.address, out.size());
    holder.disk->read(from.address + taken, out.subspan(taken));
}

void scratch_space::announce(extent wanted, read_ahead& ahead) const {
    const shelf& holder = shelves_[wanted.start.shelf];
    if (holder.behind) holder.behind->await(wanted.start.address, wanted.size);
    if (holder.disk) holder.disk->announce(wanted.start.address, wanted.size, ahead);
}

void scratch_space::write(place to, const_bytes data) {
    const shelf& holder = shelves_[to.shelf];
    if (holder.behind) return holder.behind->write(to.address, data);
    if (holder.disk) {
        holder.disk->write(to.address, data);
        if (job_->access() != disk_access::cached) holder.disk->start_writeback(to.address, data.size());
        return;
    }
    job_->poll();
    std::memcpy(resident_.data() + to.address, data.data(), data.size());
}

}  // namespace plcp_em::io
