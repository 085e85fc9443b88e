// A block of few runs, stored as those runs. Walkers and marks then go through it at a cost in runs, not in ranks.
//
// The arrays of its `run_table` lie one behind the other, in scratch as in RAM: lasts, others, leaves.
#pragma once

#include "lf/kernels/kernels.hpp"

namespace plcp_em::lf {

/// A bit for each leaf.
using leaf_set = u32;
constexpr size_t max_run_leaves = 8 * sizeof(leaf_set);

/// The size of the table of so many runs; 0 for none.
size_t run_table_bytes(size_t runs);
/// The table that lies at `body`.
run_table run_table_at(const u16* body, size_t runs, size_t symbols);
/// Writes the table of the runs of `symbols`, which end at `lasts`.
void write_run_table(const_bytes symbols, span<const u16> lasts, const byte_map& leaf_of, u16* body);

/// Does what `kernels::split_marks` does at all nodes of a tree: writes the planes of each leaf from `out[leaf]` on.
/// Returns the leaves behind whose last rank a mark lies.
leaf_set split_marks_by_runs(const run_table& table, const mark_word* in, mark_word* const* out);

}  // namespace plcp_em::lf
