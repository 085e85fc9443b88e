// The inner loop of the backward search, for each kind of CPU.
#pragma once

#include <vector>

#include "bwt/merge/digit_tree.hpp"
#include "bwt/merge/occ_lines.hpp"

namespace plcp_em::bwt {

constexpr u64 rows_per_group = 32 * rows_per_band;

/// For a symbol in a band: `count << 13 | code`. The count is from the start of the group.
using symbol_entry = u32;
constexpr unsigned count_shift = 13;
constexpr symbol_entry code_mask = (1U << count_shift) - 1;
static_assert(2 * max_code_digits < count_shift);
static_assert(rows_per_group << count_shift == u64{1} << 32);

enum class band_form { tree, lines };

/// What a search reads. The tables have a column for each symbol of the text.
struct lf_tables {
    const u64* memory = nullptr;
    const u64* trees = nullptr;             ///< By band: the word of `memory` at which its first unit lies.
    const symbol_entry* entries = nullptr;  ///< By band.
    const u64* targets = nullptr;           ///< By group: where LF takes its first row of each symbol.
    u64 columns = 0, first_row = 0;
    u32 last_column = 0, outside_column = 0;  ///< Of the section's last symbol, and of the one before the section.
    alignas(4) std::array<u8, 256> column_of{};
    const occ_line* lines = nullptr;  ///< If it is set, there are no trees.

    const digit_unit* tree_at(u64 rank) const {
        return reinterpret_cast<const digit_unit*>(memory + trees[rank / rows_per_band]);
    }
    const symbol_entry& entry_at(u64 rank, u64 column) const {
        return entries[rank / rows_per_band * columns + column];
    }

    /// The rank after a step, but for the symbol's occurrences within the band. LF misses the section's last suffix,
    /// which is compared apart: `was_smaller` is 1 if the string is smaller than the suffix behind the section. And LF
    /// must not count the first row's symbol.
    [[gnu::always_inline]] u64 base_at(u64 rank, u64 column, u64 was_smaller) const {
        return targets[rank / rows_per_group * columns + column] + (entry_at(rank, column) >> count_shift) +
               (column >= last_column + was_smaller ? 1 : 0) -
               (column >= outside_column + (rank <= first_row ? 1 : 0) ? 1 : 0);
    }
};

/// The searches that a thread interleaves, so that their cache misses overlap.
constexpr size_t lanes_per_worker = 64;
constexpr size_t max_search_steps = 64;

/// One search.
struct search_lane {
    const u8* text = nullptr;  ///< The steps take the symbols below this, downwards. Three more may be read.
    u64 rank = 0;
    /// Given from the highest bit down: whether the string before each step is smaller than the suffix behind the
    /// section. Left from the lowest bit up: whether the string after each step, last step first, is smaller than the
    /// section's first suffix.
    u64 lt_bits = 0;
};

/// Makes `steps` steps in every lane. Lane i's rank after s steps goes to `ranks[s * lanes.size() + i]`, from s = 0.
using search_kernel = void (*)(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks);

/// It reads only trees. Null if this CPU does not run it. It takes only ranks of 32 bits, and texts within 2 GiB of
/// each other.
search_kernel avx512_kernel();
/// Those that this CPU runs for so many rows. The fastest comes last.
std::vector<search_kernel> kernels_for(u64 rows, band_form form);

/// Where a digit leads from a place among `units`: those of the root, or those below it.
u32 descend(const digit_unit* units, u32 place, size_t digit);
/// The occurrences of a column before a row, from the start of its band.
u32 count_before(const occ_line* lines, u64 row, size_t column);

}  // namespace plcp_em::bwt
