#include "io/files/disk_file.hpp"

#include "io/job.hpp"

namespace plcp_em::io {
namespace {

/// A shorter write is not worth a request of its own. The system joins it with its neighbours.
constexpr size_t least_writeback_bytes = 4 * direct_unit_bytes;

}  // namespace

disk_file::disk_file(job& owner) : file_(open_temporary(owner)) {
    if (owner.access() == disk_access::direct && file_->bypass_cache()) behind_.emplace(owner, *file_);
    is_advised_ = !behind_ && owner.access() != disk_access::cached;
    // What lies next to a read belongs to something else. A direct file may yet come to use the page cache.
    if (owner.access() != disk_access::cached) file_->advise_no_read_ahead();
}

void disk_file::await_writes(u64 offset, u64 size) const {
    if (behind_) behind_->await(offset, size);
}

void disk_file::announce(u64 offset, u64 size, read_ahead& ahead) const {
    await_writes(offset, size);
    file_->announce(offset, size, ahead);
}

void disk_file::read(u64 offset, bytes out, read_ahead* ahead) const {
    const size_t taken = ahead != nullptr ? ahead->take(*file_, offset, out) : 0;
    if (taken == out.size()) return;
    await_writes(offset, out.size());
    file_->read(offset + taken, out.subspan(taken));
}

void disk_file::write(u64 offset, const_bytes data) {
    if (behind_) return behind_->write(offset, data);
    file_->write(offset, data);
    if (is_advised_ && data.size() >= least_writeback_bytes) file_->start_writeback(offset, data.size());
}

void disk_file::truncate(u64 size, u64 hole_bytes) {
    await_writes(0, file_->size());
    file_->truncate(size, hole_bytes);
}

u64 disk_file::punch_hole(u64 offset, u64 size) {
    await_writes(offset, size);
    return file_->punch_hole(offset, size);
}

}  // namespace plcp_em::io
