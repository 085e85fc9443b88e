#include "io/scratch/scratch.hpp"

#include "io/scratch/tail_store.hpp"

namespace plcp_em::io {

scratch_file& scratch_file::operator=(scratch_file&& other) noexcept {
    body_ = std::move(other.body_);
    tail_host_ = std::move(other.tail_host_);
    tail_offset_ = other.tail_offset_;
    tail_bytes_ = std::exchange(other.tail_bytes_, 0);
    return *this;
}

void scratch_file::fetch(u64 offset, bytes out, read_ahead* ahead) const {
    assert(offset + out.size() <= size());
    const u64 in_body = std::min(out.size(), body_bytes() - std::min(offset, body_bytes()));
    if (in_body > 0) body_->read(offset, out.first(in_body), ahead);
    if (in_body == out.size()) return;
    tail_host_->read(tail_offset_ + offset + in_body - body_bytes(), out.subspan(in_body), ahead);
}

void scratch_file::announce(u64 offset, u64 size, read_ahead& ahead) const {
    if (ahead.is_idle()) return;
    const u64 in_body = std::min(size, body_bytes() - std::min(offset, body_bytes()));
    if (in_body > 0) body_->announce(offset, in_body, ahead);
    if (in_body < size) tail_host_->announce(tail_offset_ + offset + in_body - body_bytes(), size - in_body, ahead);
}

void scratch_file::append(const_bytes data) {
    assert(tail_bytes_ == 0);
    body_->append(data);
}

void scratch_file::append_tail(const_bytes data, tail_store& shared) {
    if (data.size() <= body_->room_bytes() || data.size() > tail_store::max_tail_bytes) {
        append(data);
    } else {
        tail_offset_ = shared.add(data);
        tail_host_ = shared.file();
        tail_bytes_ = data.size();
    }
    flush();
}

void scratch_file::release_before(u64 offset) noexcept {
    if (offset >= size()) tail_host_.reset();
    if (body_) body_->release_before(offset);
}

}  // namespace plcp_em::io
