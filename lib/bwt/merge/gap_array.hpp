// How two sorted sections interleave: gap i is the number of right suffixes between the left rows i - 1 and i.
#pragma once

#include "bwt/merge/gap_counters.hpp"

namespace plcp_em::bwt {

/// A range of the gaps, each with the left row behind it. Behind the last gap stands a row that does not exist.
/// It has counters of 16 bits, and a list of the gaps whose counter has wrapped round, once for each time.
class gap_array {
  public:
    static u64 overflow_bytes(u64 right_rows) { return right_rows / overflow_unit * sizeof(u64); }
    static u64 ram_bytes(u64 gaps) { return (gaps / gaps_per_sum + 2) * (gaps_per_sum * sizeof(u16) + sizeof(u64)); }

    /// `rows` are whole buckets, and the merged row behind them is `merged_end`. `memory` has `ram_bytes`.
    gap_array(const sort_state& work, gap_counters& from, section rows, u64 merged_end, bytes memory);

    section rows() const { return rows_; }
    section merged_rows() const { return merged_; }

    void prefetch(u64 left_row) const {
        __builtin_prefetch(&counters_[left_row - rows_.begin]);
        __builtin_prefetch(&sums_[(left_row - rows_.begin) / gaps_per_sum]);
    }
    /// The row in the merged section of a left row.
    u64 merged_row(u64 left_row) const;
    /// The left rows that come before a merged row, which may be the end of the range.
    u64 left_rows_before(u64 merged) const;

    /// What `interleave` may touch behind `right` and `out`.
    static constexpr size_t padding_bytes = 32;
    /// Fills `out` with the merged rows from `first` on. `left` and `right` hold just the rows needed.
    void interleave(u64 first, const u8* left, const u8* right, bytes out) const;

  private:
    static constexpr u64 overflow_unit = u64{1} << 16;
    static constexpr size_t gaps_per_sum = gap_counters::least_bucket_gaps;

    span<const u64> overflows() const { return overflows_.first(overflow_count_); }

    section rows_, merged_;
    span<u16> counters_;  // with zeros up to the end of the next sum
    span<u64> sums_;      // of the counters before every `gaps_per_sum`-th
    io::buffer<u64> overflows_;
    std::atomic<size_t> overflow_count_{0};
};

}  // namespace plcp_em::bwt
