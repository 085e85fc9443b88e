// The steps of a merge use the same memory for their buffers, by turns. Getting it from the system each time would
// cost a page fault for each page, and giving it back would interrupt the other threads.
#pragma once

#include <atomic>
#include <stdexcept>

#include "io/memory.hpp"

namespace plcp_em::bwt {

/// Cuts the buffers of one step from that memory. They are not cleared. Workers may cut at once.
class buffer_cutter {
  public:
    /// What a buffer of `size` bytes uses up. No two share a line of the cache.
    static constexpr u64 bytes_for(u64 size) { return round_up(size, 64); }

    explicit buffer_cutter(bytes memory) : memory_(memory) {}

    template <class t_value = u8>
    span<t_value> cut(size_t count) {
        const u64 size = bytes_for(count * sizeof(t_value)), offset = used_.fetch_add(size);
        if (offset + size > memory_.size()) throw std::logic_error("the buffers of a merge outgrow their plan");
        return {reinterpret_cast<t_value*>(memory_.data() + offset), count};
    }
    bytes rest() const { return memory_.subspan(used_); }

  private:
    bytes memory_;
    std::atomic<u64> used_{0};
};

}  // namespace plcp_em::bwt
