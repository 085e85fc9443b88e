#include "bwt/work_file.hpp"

namespace plcp_em::bwt {

work_file::work_file(io::job& job) : file_(io::open_temporary(job)) {
    if (job.access() == io::disk_access::direct && file_->bypass_cache()) behind_.emplace(job, *file_);
    is_advised_ = !behind_ && job.access() != io::disk_access::cached;
    if (is_advised_) file_->advise_no_read_ahead();
}

void work_file::announce(u64 offset, u64 size, io::read_ahead& ahead) const {
    if (behind_) behind_->await(offset, size);
    file_->announce(offset, size, ahead);
}

void work_file::read(u64 offset, bytes out, io::read_ahead* ahead) const {
    if (behind_ && ahead == nullptr) behind_->await(offset, out.size());
    file_->read(offset, out, ahead);
}

void work_file::write(u64 offset, const_bytes data) {
    if (behind_) return behind_->write(offset, data);
    file_->write(offset, data);
    if (is_advised_ && data.size() >= 4 * io::direct_unit_bytes) file_->start_writeback(offset, data.size());
}

void work_file::truncate(u64 size) {
    if (behind_) behind_->await(0, file_->size());
    file_->truncate(size);
}

}  // namespace plcp_em::bwt
