#include "io/scratch/scratch_space.hpp"

#include <algorithm>

#include "io/job.hpp"
#include "io/scratch/extent_list.hpp"

namespace plcp_em::io {
namespace {

constexpr unsigned max_files = 16;  // keeps a job well under 64 open files
/// A smaller gap is not worth a system call, unless the job is so short that all its gaps are small.
constexpr u64 good_hole_bytes = 32 * kib;
constexpr size_t max_recent_extents = 32;

}  // namespace

scratch_space::scratch_space(job& owner, const scratch_shape& shape)
    : job_(&owner),
      unit_bytes_(owner.access() == disk_access::direct ? direct_unit_bytes
                                                        : std::min(floor_pow2(shape.extent_bytes), direct_unit_bytes)),
      extent_bytes_(round_up(shape.extent_bytes, unit_bytes_)),
      resident_(shape.max_resident_bytes),
      resident_share_(owner.memory(), 0),
      stores_(1 + std::clamp(shape.files, 1U, max_files)),
      recent_(max_files) {
    for (store& each : span<store>(stores_).subspan(1)) each.disk = std::make_unique<disk_file>(owner);
}

scratch_space::extent scratch_space::allocate(extent_list& user, u64 append_bytes) {
    const u64 whole = std::max(floor_pow2(append_bytes), unit_bytes_);
    const u64 wanted = round_up(std::max(append_bytes, floor_pow2(std::min(user.size(), extent_bytes_))), unit_bytes_);
    // An append that is cut in pieces makes small requests, and leaves small gaps in its turn.
    const u64 piece = std::max(whole / 8, unit_bytes_);
    const u64 step_in_ram = job_->access() == disk_access::cached ? piece : whole;
    const auto in_store = [](size_t index, free_list::range found) {
        return extent{{index & 0xff, found.address & low_mask(56)}, found.size};
    };

    if (const auto found = user.life() == lifetime::longer ? std::nullopt : take_recent(step_in_ram, wanted))
        return in_store(0, *found);
    const auto lock = job_->lock(mutex_);
    if (const auto found = take_resident(user, step_in_ram, wanted)) return in_store(0, *found);
    const size_t files = stores_.size() - 1;
    u64 disk_bytes = 0, unused_bytes = 0;
    for (const store& each : span<const store>(stores_).subspan(1)) {
        disk_bytes += each.size;
        unused_bytes += each.unused.total_bytes();
    }
    for (const u64 step : {whole, unused_bytes > disk_bytes / 16 ? piece : whole}) {
        for (size_t i = 0; i < files; ++i) {
            const size_t index = 1 + (user.writer() + i) % files;
            if (const auto found = stores_[index].unused.take(step, wanted)) return in_store(index, *found);
        }
    }
    for (size_t index = 1; index <= files; ++index) {
        if (const auto found = stores_[index].holes.take(whole, wanted)) {
            stores_[index].disk->fill_hole(found->size);
            return in_store(index, *found);
        }
    }
    const size_t own = 1 + user.writer() % files;
    return in_store(own, {std::exchange(stores_[own].size, stores_[own].size + wanted), wanted});
}

std::optional<free_list::range> scratch_space::take_resident(extent_list& user, u64 step, u64 most) {
    const bool longer = user.life() == lifetime::longer;
    if (longer && longer_resident_ + most > longer_allowed_) return std::nullopt;
    const std::optional<free_list::range> found = stores_[0].unused.take(step, most);
    if (found && longer) {
        residents_.insert(&user);
        longer_resident_ += found->size;
    }
    return found;
}

std::optional<scratch_space::place> scratch_space::allocate_in_ram(extent_list& user, u64 size) {
    const auto lock = job_->lock(mutex_);
    const std::optional<free_list::range> found = take_resident(user, ceil_pow2(size), size);
    return found ? std::optional(place{0, found->address & low_mask(56)}) : std::nullopt;
}

std::optional<free_list::range> scratch_space::take_recent(u64 least_bytes, u64 most_bytes) {
    recent_extents& own = recent_[current_cpu() % recent_.size()];
    const auto lock = job_->lock(own.mutex);
    const auto found =
        std::find_if(own.stack.rbegin(), own.stack.rend(), [&](auto each) { return each.size >= least_bytes; });
    if (found == own.stack.rend()) return std::nullopt;
    const free_list::range taken{found->address,
                                 found->size >= most_bytes ? most_bytes : found->size / least_bytes * least_bytes};
    own.total_bytes -= taken.size;
    *found = {found->address + taken.size, found->size - taken.size};
    if (found->size == 0) own.stack.erase(std::next(found).base());
    return taken;
}

void scratch_space::give_recent(free_list::range freed) noexcept {
    recent_extents& own = recent_[current_cpu() % recent_.size()];
    const auto lock = job_->lock(own.mutex);
    own.total_bytes += freed.size;
    if (!own.stack.empty() && own.stack.back().address + own.stack.back().size == freed.address) {
        own.stack.back().size += freed.size;
    } else {
        own.stack.push_back(freed);
    }
    const u64 most_bytes = resident_.size() / 16 / job_->threads();
    if (own.stack.size() <= max_recent_extents && own.total_bytes <= most_bytes) return;
    const auto shared_lock = job_->lock(mutex_);
    for (; own.stack.size() > max_recent_extents / 2 || own.total_bytes > most_bytes;
         own.stack.erase(own.stack.begin())) {
        stores_[0].unused.give(own.stack.front());
        own.total_bytes -= own.stack.front().size;
    }
}

void scratch_space::release(const extent_list& user, extent freed) noexcept {
    const u64 address = freed.start.address;
    if (freed.start.store == 0 && user.life() == lifetime::one_pass) return give_recent({address, freed.size});
    const auto lock = job_->lock(mutex_);
    if (freed.start.store == 0) longer_resident_ -= freed.size;
    store& from = stores_[freed.start.store];
    if (address < from.size) from.unused.give({address, std::min(freed.size, from.size - address)});
}

void scratch_space::forget(extent_list& user) noexcept {
    const auto lock = job_->lock(mutex_);
    residents_.erase(&user);
}

bool scratch_space::must_leave_ram(extent held) const {
    return held.start.store == 0 &&
           (held.start.address + held.size > stores_[0].size || longer_resident_ > longer_allowed_);
}

void scratch_space::keep_in_ram(residency allowed) {
    store& ram = stores_[0];
    const u64 size = std::min(allowed.total_bytes, resident_.capacity()) / direct_unit_bytes * direct_unit_bytes;
    for (recent_extents& each : recent_) {
        for (const free_list::range freed : std::exchange(each.stack, {})) ram.unused.give(freed);
        each.total_bytes = 0;
    }
    if (size > ram.size) {
        resident_share_.resize(size);
        resident_.resize(size);
        ram.unused.give({ram.size, size - ram.size});
    }
    ram.unused.cut(ram.size = size);
    longer_allowed_ = allowed.longer_bytes;
    const std::vector users(residents_.begin(), residents_.end());
    job_->parallel_for(static_cast<unsigned>(stores_.size() - 1), users.size(),
                       [&](unsigned worker, size_t i) { users[i]->leave_ram_where_needed(worker); });
    resident_.resize(size);
    resident_share_.resize(size);
}

void scratch_space::offer_ram(u64 one_pass_bytes, const std::function<void()>& enter) {
    if (longer_allowed_ + one_pass_bytes >= resident_.size()) return;
    const u64 before = std::exchange(longer_allowed_, resident_.size() - one_pass_bytes);
    enter();
    longer_allowed_ = std::max(before, longer_resident_.load());  // or files that are read only once would fill it
}

void scratch_space::make_room(u64 free_bytes) {
    const u64 lacking = free_bytes - std::min(free_bytes, memory().free_bytes());
    if (lacking > 0) keep_in_ram({resident_.size() - std::min(lacking, resident_.size()), longer_allowed_});
}

void scratch_space::punch_holes() {
    const u64 least_hole_bytes = std::clamp<u64>(floor_pow2(extent_bytes_), 2 * direct_unit_bytes, good_hole_bytes);
    for (store& each : span<store>(stores_).subspan(1)) {
        std::unique_lock lock(mutex_);
        while (const std::optional<free_list::range> gap = each.unused.take(least_hole_bytes, ~u64{0})) {
            lock.unlock();
            const u64 punched = each.disk->punch_hole(gap->address, gap->size);
            lock.lock();
            each.holes.give({gap->address, punched});
            each.unused.give({gap->address + punched, gap->size - punched});
            if (gap->size - punched >= least_hole_bytes) break;
        }
    }
}

memory_budget& scratch_space::memory() const {
    return job_->memory();
}

void scratch_space::shrink() {
    job_->parallel_for(job_->threads(), stores_.size() - 1, [this](unsigned, size_t file) {
        store& shrunk = stores_[1 + file];
        for (u64 before = ~u64{0}; shrunk.size < before;) {
            before = std::exchange(shrunk.size, shrunk.holes.used_below(shrunk.unused.used_below(shrunk.size)));
        }
        const u64 all_holes = shrunk.holes.total_bytes();
        shrunk.unused.cut(shrunk.size);
        shrunk.holes.cut(shrunk.size);
        shrunk.disk->truncate(shrunk.size, all_holes - shrunk.holes.total_bytes());
    });
}

void scratch_space::read(place from, bytes out, read_ahead* ahead) const {
    if (from.store != 0) return stores_[from.store].disk->read(from.address, out, ahead);
    job_->poll();
    std::memcpy(out.data(), resident_.data() + from.address, out.size());
}

void scratch_space::announce(extent wanted, read_ahead& ahead) const {
    if (wanted.start.store != 0) stores_[wanted.start.store].disk->announce(wanted.start.address, wanted.size, ahead);
}

void scratch_space::write(place to, const_bytes data) {
    if (to.store != 0) return stores_[to.store].disk->write(to.address, data);
    job_->poll();
    std::memcpy(resident_.data() + to.address, data.data(), data.size());
}

}  // namespace plcp_em::io
