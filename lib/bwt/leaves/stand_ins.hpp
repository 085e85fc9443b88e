// The last induction of a leaf reads the symbols from each LMS suffix back to the one before. In a long leaf each of
// those reads would wait for memory. But the BWT needs only the symbols, and not their positions. So an LMS position
// is replaced by a *stand-in*: another that has the same symbols before it. A few stand-ins serve most, and stay in
// the cache.
#pragma once

#include "bwt/leaves/suffix_types.hpp"

namespace plcp_em::bwt {

/// A leaf of so few symbols gains nothing.
constexpr size_t cached_symbols = 8 * mib;

/// Replaces some of `positions`, which are those of all LMS suffixes from left to right. It leaves those that lead
/// through a position whose residue modulo 64 is in `wanted`. `spare` may have any size.
template <class t_symbol, class t_row>
void choose_stand_ins(io::job& job, span<const t_symbol> text, u64 wanted, span<t_row> positions, span<t_row> spare) {
    /// The symbols up to a position, in up to 12 bytes. The first is not 0, since it is larger than the second.
    struct [[gnu::packed]] known {
        u64 near;
        u32 far;
        t_row position;
    };
    constexpr size_t key_bytes = 12, most_known = 32 * kib;
    const size_t size = floor_pow2(std::min(spare.size() * sizeof(t_row) / sizeof(known), most_known));
    if (size == 1) return;
    known* const table = reinterpret_cast<known*>(spare.data());
    std::fill_n(table, size, known{});
    static constexpr auto masks = [] {
        std::array<std::array<u64, 2>, key_bytes + 2> all{};
        for (size_t count = 1; count <= key_bytes; ++count)
            all[count] = {~low_mask(64 - 8 * std::min<size_t>(count, 8)), count <= 8 ? 0 : ~low_mask(128 - 8 * count)};
        return all;
    }();

    const size_t skipped = std::min(positions.size(), key_bytes);  // so that two words lie before each
    size_t previous = skipped == 0 ? 0 : positions[skipped - 1];
    const span<t_row> rest = positions.subspan(skipped);
    for_each_stretch(job, rest.size(), [&](size_t first, size_t end) {
        for (t_row& position : rest.subspan(first, end - first)) {
            const size_t length = position - previous, from = std::exchange(previous, position) % 64;
            const size_t count = std::min((length + 2) * sizeof(t_symbol), key_bytes + 1);
            const bool is_wanted = (wanted >> from | wanted << (-from % 64)) << (-length % 64) != 0;
            const auto& mask = masks[count * (is_wanted ? 0 : 1)];
            const u8* const behind = reinterpret_cast<const u8*>(&text[position] + 1);
            const u64 near = load_word(behind - 8) & mask[0], far = (load_word(behind - 16) & mask[1]) >> 32;
            known& slot = table[((near ^ near >> 32) + far * 31) * 0x9e3779b97f4a7c15 >> 40 & (size - 1)];
            const auto is_known = static_cast<t_row>((((slot.near ^ near) | (slot.far ^ far)) == 0) & (mask[0] != 0));
            position ^= (position ^ slot.position) & -is_known;
            slot = {near, static_cast<u32>(far), position};
        }
    });
}

}  // namespace plcp_em::bwt
