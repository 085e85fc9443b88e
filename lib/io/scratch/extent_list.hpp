// Where the bytes of one scratch file lie.
#pragma once

#include "io/scratch/scratch_space.hpp"

namespace plcp_em::io {

/// It never moves, so that the space can find it when RAM is wanted back.
class extent_list {
  public:
    extent_list(scratch_space& space, unsigned worker, lifetime life) : space_(&space), worker_(worker), life_(life) {}
    extent_list(const extent_list&) = delete;
    ~extent_list();

    unsigned writer() const { return worker_; }
    lifetime life() const { return life_; }
    u64 size() const { return size_; }
    /// The bytes that the last extent still has room for.
    u64 room_bytes() const { return room_; }

    void read(u64 offset, bytes out, read_ahead* ahead) const;
    void announce(u64 offset, u64 size, read_ahead& ahead) const;
    /// The rest of the extent at `offset`, if it is in RAM and has not been freed.
    const_bytes in_ram(u64 offset) const;
    void append(const_bytes data);
    /// Frees the room behind the last byte.
    void trim() noexcept;
    /// Frees the extents before `offset`.
    void release_before(u64 offset) noexcept;
    /// Moves the extents that the space wants back to the disk of `worker`.
    void leave_ram_where_needed(unsigned worker);
    /// Moves extents from the disk to RAM, for as long as the space has room.
    void enter_ram(read_ahead* ahead);

  private:
    struct entry {
        u64 offset;  // in the file; the next entry's tells where this one ends
        scratch_space::place start;
    };

    u64 end_of(size_t index) const { return index + 1 < entries_.size() ? entries_[index + 1].offset : size_; }
    size_t index_at(u64 offset) const;
    /// What a trimmed entry holds of the space.
    scratch_space::extent extent_of(size_t index) const;
    /// Calls `visit(extent)` for the parts of these bytes, in order.
    template <class t_visit>
    void for_each_part(u64 offset, u64 size, t_visit visit) const;

    scratch_space* space_;
    unsigned worker_;
    lifetime life_;
    std::vector<entry> entries_;
    size_t released_ = 0;  // entries
    u64 size_ = 0, room_ = 0;
    bool was_resident_ = false;
};

}  // namespace plcp_em::io
