// Scratch files: any number of append-only streams in a `scratch_space`.
#pragma once

#include "io/scratch/extent_list.hpp"

namespace plcp_em::io {

class tail_store;

/// Appends are not buffered; see `writer`.
class scratch_file final : public source, public sink {
  public:
    scratch_file() = default;
    /// `worker` will write it.
    explicit scratch_file(scratch_space& space, unsigned worker = 0, lifetime life = lifetime::longer)
        : body_(std::make_unique<extent_list>(space, worker, life)) {}
    /// Bytes that lie in `host`. It cannot grow.
    scratch_file(shared_source host, u64 offset, u64 size)
        : tail_host_(std::move(host)), tail_offset_(offset), tail_bytes_(size) {}
    scratch_file(scratch_file&& other) noexcept { *this = std::move(other); }
    scratch_file& operator=(scratch_file&& other) noexcept;

    std::string name() const override { return "scratch"; }
    u64 size() const override { return body_bytes() + tail_bytes_; }
    void announce(u64 offset, u64 size, read_ahead& ahead) const override;
    const_bytes in_ram(u64 offset) const override { return body_ ? body_->in_ram(offset) : const_bytes(); }
    void append(const_bytes data) override;
    void flush() override { body_->trim(); }

    /// The source in which all of it lies, if there is one.
    const source* host() const { return body_ ? nullptr : tail_host_.get(); }
    u64 offset_in_host() const { return tail_offset_; }

    /// The last append. A few bytes go to `shared`, so that many short files do not take an extent and a write each.
    void append_tail(const_bytes data, tail_store& shared);
    /// Frees what lies before `offset`, which will not be read again.
    void release_before(u64 offset) noexcept;
    /// Moves as much of it back to RAM as the space has room for. No other thread may use it meanwhile.
    void enter_ram(read_ahead* ahead) const {
        if (body_) body_->enter_ram(ahead);
    }

  private:
    void fetch(u64 offset, bytes out, read_ahead* ahead) const override;
    u64 body_bytes() const { return body_ ? body_->size() : 0; }

    std::unique_ptr<extent_list> body_;
    shared_source tail_host_;
    u64 tail_offset_ = 0, tail_bytes_ = 0;
};

}  // namespace plcp_em::io
