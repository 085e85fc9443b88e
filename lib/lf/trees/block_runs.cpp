#include "lf/trees/block_runs.hpp"

#include <algorithm>

#include "lf/kernels/mark_words.hpp"

namespace plcp_em::lf {

size_t run_table_bytes(size_t runs) {
    return round_up(runs, run_table::window_runs) * (2 * sizeof(u16) + 1);
}

run_table run_table_at(const u16* body, size_t runs, size_t symbols) {
    const size_t padded = round_up(runs, run_table::window_runs);
    return {runs, symbols, body, body + padded, reinterpret_cast<const u8*>(body + 2 * padded)};
}

void write_run_table(const_bytes symbols, span<const u16> lasts, const byte_map& leaf_of, u16* body) {
    const size_t padded = round_up(lasts.size(), run_table::window_runs);
    u16* const others = body + padded;
    std::fill(std::copy(lasts.begin(), lasts.end(), body), others, 0xffff);
    auto* const leaves = reinterpret_cast<u8*>(others + padded);
    std::array<size_t, max_run_leaves> seen{};
    for (size_t run = 0, first = 0; run < lasts.size(); first = lasts[run++] + size_t{1}) {
        leaves[run] = leaf_of[symbols[first]];
        others[run] = static_cast<u16>(first - seen[leaves[run]]);
        seen[leaves[run]] += lasts[run] + 1 - first;
    }
}

leaf_set split_marks_by_runs(const run_table& table, const mark_word* in, mark_word* const* out) {
    leaf_set owed = 0;
    for (size_t run = 0, place = 0; run < table.runs; ++run) {
        const size_t leaf = table.leaves[run], end = table.lasts[run] + size_t{1}, to = place - table.others[run];
        const u64 any_mark = append_bits(out[leaf], to, in, place, end - place);
        out[leaf][to / 64].marks |= u64{owed >> leaf & 1} << to % 64;
        owed = (any_mark != 0 ? ~leaf_set{0} : owed) & ~(leaf_set{1} << leaf);
        place = end;
    }
    return owed;
}

}  // namespace plcp_em::lf
