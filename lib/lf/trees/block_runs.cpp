#include "lf/trees/block_runs.hpp"

#include <algorithm>

#include "lf/kernels/mark_words.hpp"

namespace plcp_em::lf {
namespace {

/// An entry for every 2 to 4 runs, so that the 16 from there on nearly always hold the one that is wanted.
size_t directory_size(size_t runs) {
    return runs == 0 ? 0 : ceil_pow2(ceil_div(runs, 4));
}

}  // namespace

size_t run_table_bytes(size_t runs) {
    return (2 * runs + directory_size(runs)) * sizeof(u16) + runs;
}

run_table run_table_at(const u64* body, size_t runs, size_t ranks) {
    const auto* lasts = reinterpret_cast<const u16*>(body);
    const u16* directory = lasts + 2 * runs;
    return {lasts, lasts + runs, reinterpret_cast<const u8*>(directory + directory_size(runs)), directory,
            bit_width(ranks - 1) - bit_width(directory_size(runs) - 1)};
}

void write_run_table(const_bytes symbols, span<const u16> lasts, const byte_map& leaf_of, u64* body) {
    const size_t runs = lasts.size(), shift = run_table_at(body, runs, symbols.size()).directory_shift;
    u16* const others = std::copy(lasts.begin(), lasts.end(), reinterpret_cast<u16*>(body));
    const span<u16> directory(others + runs, directory_size(runs));
    auto* const leaves = reinterpret_cast<u8*>(directory.end());
    std::fill(directory.begin(), directory.end(), 0);
    std::array<size_t, max_run_leaves> seen{};
    for (size_t run = 0, first = 0, entry = 0; run < runs; first = lasts[run++] + size_t{1}) {
        leaves[run] = leaf_of[symbols[first]];
        others[run] = static_cast<u16>(first - seen[leaves[run]]);
        seen[leaves[run]] += lasts[run] + 1 - first;
        for (; entry << shift <= lasts[run]; ++entry) directory[entry] = static_cast<u16>(run);
    }
}

leaf_set split_marks_by_runs(const run_table& table, size_t runs, const mark_word* in, mark_word* const* out) {
    leaf_set owed = 0;
    for (size_t run = 0, place = 0; run < runs; ++run) {
        const size_t leaf = table.leaves[run], end = table.lasts[run] + size_t{1}, to = place - table.others[run];
        const u64 any_mark = append_bits(out[leaf], to, in, place, end - place);
        out[leaf][to / 64].marks |= u64{owed >> leaf & 1} << to % 64;
        owed = (any_mark != 0 ? ~leaf_set{0} : owed) & ~(leaf_set{1} << leaf);
        place = end;
    }
    return owed;
}

}  // namespace plcp_em::lf
