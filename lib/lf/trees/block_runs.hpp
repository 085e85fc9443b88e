// A block of few runs, kept as those runs. Walkers and marks then go through it at a cost in runs, not in ranks.
//
// In scratch a run is 16 bits: its leaf, above its length less one. A longer run is cut in several. In RAM these
// *run codes* are followed by the arrays of a `run_table`.
#pragma once

#include "lf/kernels/kernels.hpp"

namespace plcp_em::lf {

constexpr unsigned run_length_bits = 11;
constexpr size_t max_run_leaves = size_t{1} << (16 - run_length_bits);

/// The words that the codes and the table of so many runs take.
constexpr size_t run_words(size_t runs) {
    return ceil_div(runs * (3 * sizeof(u16) + sizeof(u8)), sizeof(u64));
}

/// Codes the runs of `symbols` that end at `lasts`. Returns how many codes; at most 32 more than there are runs.
size_t encode_runs(const_bytes symbols, span<const u16> lasts, const byte_map& leaf_of, u16* codes);

/// Adds the table to the codes of so many runs.
void expand_runs(u16* codes, size_t runs);

inline run_table table_behind(const u16* codes, size_t runs) {
    return {codes + runs, codes + 2 * runs, reinterpret_cast<const u8*>(codes + 3 * runs)};
}

/// A bit for each leaf.
using leaf_set = u32;

/// Does what `kernels::split_marks` does at all nodes of a tree: writes the planes of each leaf from `out[leaf]` on.
/// Returns the leaves behind whose last rank a mark lies.
leaf_set split_marks_by_runs(const run_table& table, size_t runs, const mark_word* in, mark_word* const* out);

}  // namespace plcp_em::lf
