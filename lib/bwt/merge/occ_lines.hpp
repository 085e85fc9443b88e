// A band of a BWT with at most 16 symbols, as an occurrence table: a rank reads one line of the cache. That takes a
// byte for each row, three times as much as a tree of DNA, and is faster.
#pragma once

#include <array>

#include "io/memory.hpp"

namespace plcp_em::bwt {

constexpr u64 rows_per_line = 64, most_line_columns = 16;

/// The symbols of 64 rows, as their columns in `lf_tables`.
struct occ_line {
    std::array<u64, 4> planes;                  ///< Bit i of plane k is bit k of row i.
    std::array<u16, most_line_columns> counts;  ///< From the start of the band to the end of the line.

    /// Bit i tells whether row i has this column.
    [[gnu::always_inline]] u64 rows_with(size_t column) const {
        const std::array<u64, 4>& flips = all_flips[column];
        return (planes[0] ^ flips[0]) & (planes[1] ^ flips[1]) & (planes[2] ^ flips[2]) & (planes[3] ^ flips[3]);
    }
    u32 column_at(u64 row) const;

  private:
    /// What turns each plane into ones where it agrees with a column.
    static constexpr auto all_flips = [] {
        std::array<std::array<u64, 4>, most_line_columns> all{};
        for (u64 i = 0; i < 4 * most_line_columns; ++i) all[i / 4][i % 4] = (i / 4 >> i % 4 & 1) - 1;
        return all;
    }();
};

/// Fills the lines of a band. If the band is cut short, there is a line for the row behind it too.
void fill_lines(const_bytes symbols, const std::array<u8, 256>& column_of, u64 columns, occ_line* lines);

}  // namespace plcp_em::bwt
