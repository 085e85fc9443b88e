// Sorting the LMS suffixes of a string in RAM.
//
// A suffix is of *type S* if it is smaller than the next one, and of *type L* if not. An *LMS suffix* is of type S and
// follows one of type L. About three in ten are, and their order gives that of all others (Nong, Zhang and Chan 2009).
#pragma once

#include <array>

#include "bwt/storage/section.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::bwt {

/// The symbols of a leaf's string are below this.
constexpr size_t leaf_alphabet = 257;
constexpr u64 most_sorted_symbols = 8 * mib;

using symbol_counts = std::array<u32, leaf_alphabet>;

class lms_sorter {
  public:
    /// What it takes of the budget.
    static u64 ram_bytes(u64 most_symbols);
    /// The memory that `sort` works in. It has room for a suffix array too.
    static u64 memory_words(u64 symbols) { return symbols / 2 + 2; }

    lms_sorter(io::job& job, size_t most_symbols);

    /// Returns the positions of the LMS suffixes in their sorted order, at the front of `memory`.
    template <class t_symbol>
    span<u32> sort(span<const t_symbol> text, const symbol_counts& counts, span<u64> memory);

  private:
    template <class t_symbol>
    span<u64> make_keys(span<const t_symbol> text, const symbol_counts& counts, span<u64> memory);
    void take_order(span<u64> sorted_keys);
    void list_positions(size_t symbols) const;
    template <class t_symbol>
    void split_by_substrings(span<const t_symbol> text);
    bool split_ties();
    void split_tie(section rows);
    template <int t_step>
    void follow_tandem_repeats(size_t from, size_t to, u32 own_rank) const;
    section sort_around(section rows, u32 pivot);
    void sort_by_rank_ahead(section rows);
    u32 rank_ahead(u32 number) const { return table_[number + distance_]; }
    void give_ranks(size_t begin, size_t end) const;

    size_t end_of_tie(size_t begin) const;
    u64 is_tie(size_t row) const { return ties_[row / 64] >> row % 64 & 1; }
    void untie(size_t row) const { ties_[row / 64] &= ~(u64{1} << row % 64); }

    io::job* job_;
    io::buffer<u64> is_lms_;                // by position
    io::buffer<u64> ties_;                  // by row: whether it is not yet told apart from the row before
    io::buffer<u64> is_tied_, is_waiting_;  // by number; a suffix waits until a round has come to its tie
    io::buffer<u64> words_, spare_;
    // The LMS suffixes are numbered from left to right.
    span<u32> order_;      // their numbers, by row
    span<u32> table_;      // by number: their positions or, for a while, their ranks
    size_t distance_ = 0;  // of the round of doubling
};

}  // namespace plcp_em::bwt
