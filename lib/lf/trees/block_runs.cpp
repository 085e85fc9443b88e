#include "lf/trees/block_runs.hpp"

#include <algorithm>

#include "lf/kernels/mark_words.hpp"

namespace plcp_em::lf {

size_t encode_runs(const_bytes symbols, span<const u16> lasts, const byte_map& leaf_of, u16* codes) {
    size_t count = 0, place = 0;
    for (const size_t last : lasts) {
        for (const size_t leaf = leaf_of[symbols[last]]; place <= last; ++place) {
            const size_t more = std::min(last - place, low_mask(run_length_bits));
            codes[count++] = static_cast<u16>(leaf << run_length_bits | more);
            place += more;
        }
    }
    return count;
}

void expand_runs(u16* codes, size_t runs) {
    u16* const __restrict lasts = codes + runs, * const __restrict others = codes + 2 * runs;
    u8* const __restrict leaves = reinterpret_cast<u8*>(codes + 3 * runs);
    // This loop is vectorized. It leaves the lengths in `lasts`.
    for (size_t i = 0; i < runs; ++i) {
        leaves[i] = static_cast<u8>(codes[i] >> run_length_bits);
        lasts[i] = static_cast<u16>((codes[i] & low_mask(run_length_bits)) + 1);
    }
    std::array<u32, max_run_leaves> seen{};
    u32 last = ~u32{0};
#pragma GCC unroll 4
    for (size_t i = 0; i < runs; ++i) {
        const u32 length = lasts[i];
        last += length;
        others[i] = static_cast<u16>(last + 1 - (seen[leaves[i]] += length));
        lasts[i] = static_cast<u16>(last);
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
