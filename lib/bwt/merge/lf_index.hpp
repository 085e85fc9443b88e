// Backward search in a sorted section: from the rank of a string S among the section's suffixes to the rank of
// cS, for a symbol c. The index is the section's BWT, compressed band by band.
#pragma once

#include "bwt/merge/search_kernel.hpp"
#include "bwt/storage/sort_state.hpp"

namespace plcp_em::bwt {

/// How a string compares with the suffix just behind the section.
enum class side { larger, smaller };

class lf_index {
  public:
    static u64 most_bytes(u64 rows, unsigned sigma);
    /// The least memory in which it can find out its size.
    static u64 table_bytes(u64 rows, unsigned sigma);
    /// What it takes of `room` at most. If there is enough, it is faster and larger.
    static u64 bytes_within(const sort_state& work, u64 rows, u64 room);
    /// What building it takes of the merge buffers.
    static u64 buffer_bytes(const sort_plan& plan);

    /// It lives in `memory`, and can be used only if `size_bytes` is no more than that.
    lf_index(const sort_state& work, section sorted, bytes memory);
    /// The least that it could have taken.
    u64 size_bytes() const { return size_bytes_; }

    void search(span<search_lane> lanes, size_t steps, u64* ranks) const { kernel_(tables_, lanes, steps, ranks); }
    /// One step of one search.
    u64 step(u64 rank, u8 symbol, side of_string) const;
    /// The row of the suffix that starts one position earlier. `row` is not that of the first suffix.
    u64 row_before(u64 row) const;

  private:
    void choose_columns(const sort_state& work, section sorted);
    /// `entries` hold the counts of their own bands.
    void sum_counts(const sort_state& work, span<symbol_entry> entries, span<u64> targets) const;

    search_kernel kernel_ = nullptr;
    lf_tables tables_;
    u64 end_rank_, size_bytes_ = 0;
};

}  // namespace plcp_em::bwt
