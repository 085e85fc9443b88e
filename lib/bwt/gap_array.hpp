// How two sorted sections interleave: gap i is the number of right suffixes between the left rows i - 1 and i.
#pragma once

#include <atomic>

#include "bwt/sort_state.hpp"

namespace plcp_em::bwt {

/// Counters of 16 bits, and a list of the gaps whose counter has wrapped round, once for each time.
class gap_array {
  public:
    static u64 overflow_bytes(u64 right_rows) { return right_rows / wrap * sizeof(u32); }

    /// The counters live in `memory`, which has two bytes for each left row and two more.
    gap_array(const sort_state& work, u64 left_rows, u64 right_rows, bytes memory);

    /// Counts right suffixes by their ranks among the left ones. Threads may call it at once.
    void add(span<const u32> ranks);
    /// Ends the counting. Only then may the members below be called.
    void finish(const sort_state& work);

    /// The row in the merged section of a left row; for the number of left rows, the size of the merged section.
    u64 merged_row(u64 left_row) const;
    /// The left rows that come before a merged row.
    u64 left_rows_before(u64 merged) const;

    /// What `interleave` may touch behind `right` and `out`.
    static constexpr size_t padding_bytes = 32;
    /// Fills `out` with the merged rows from `first` on. `left` is whole; `right` holds just the rows needed.
    void interleave(u64 first, const_bytes left, const u8* right, bytes out) const;

  private:
    static constexpr u64 wrap = u64{1} << 16;
    static constexpr size_t gaps_per_sum = 128;
    /// Plain additions are several times as fast as atomic ones, so a few workers do better to take turns.
    static constexpr unsigned most_workers_in_turn = 3;

    template <class t_fetch_add>
    void add(span<const u32> ranks, t_fetch_add fetch_add);
    span<const u32> overflows() const { return overflows_.first(overflow_count_); }

    unsigned workers_;
    std::mutex turn_;
    span<u16> counters_;
    io::buffer<u32> overflows_;
    std::atomic<size_t> overflow_count_{0};
    io::buffer<u64> sums_;  // of the counters before every `gaps_per_sum`-th
};

}  // namespace plcp_em::bwt
