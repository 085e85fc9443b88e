// The inner loops of the backward search, for each kind of CPU.
//
// LF is a stable sort by symbol. It is done as one stable split by a 4-bit digit for alphabets of up to 16 symbols, and
// as two, low digit first, for larger ones. A split costs one cache line.
#pragma once

#include <array>

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::bwt {

constexpr size_t rows_per_line = 64;
constexpr size_t rows_per_group = size_t{1} << 16;

/// The digits of 64 rows.
struct digit_line {
    std::array<u64, 4> planes;    ///< Bit i of plane k is bit k of the digit in row i.
    std::array<u16, 16> earlier;  ///< How often each digit occurs in the group before this line.
};
static_assert(sizeof(digit_line) == 64);

/// A number for each digit.
using digit_counts = std::array<u32, 16>;

struct digit_level {
    digit_line* lines = nullptr;
    digit_counts* targets = nullptr;  ///< For each group, where the split puts its first row of each digit.
};

/// What a search reads.
struct lf_tables {
    std::array<digit_level, 2> levels;
    unsigned level_count = 1;
    /// code << 32 | row, for the one row whose symbol stands before the section, so that LF must not count it.
    u64 outside = 0;
};

/// One search. Each step takes the cell below `cell`, which holds a symbol's code plus 256 if the rank must be raised
/// by one, and leaves there the new `rank`.
struct search_lane {
    u32* cell = nullptr;
    u32 rank = 0;
};

struct search_kernel {
    /// Fills the lines of one group with the digit at bit `shift` of each code, and returns how often each occurs.
    /// `codes` may be read on to the end of the last line.
    digit_counts (*fill_lines)(const_bytes codes, unsigned shift, span<digit_line> lines);
    /// Makes `steps` steps in every lane.
    void (*search)(const lf_tables& tables, span<search_lane> lanes, size_t steps);
};

const search_kernel& portable_kernel();
/// The fastest that this CPU runs.
const search_kernel& best_kernel();

}  // namespace plcp_em::bwt
