// Each loop is written once, and compiled for the baseline CPU and for one that counts bits in hardware.
#include "bwt/search_kernel.hpp"

#include <algorithm>

namespace plcp_em::bwt {
namespace {

struct portable_count {
    [[gnu::always_inline]] static unsigned ones(u64 word) { return count_ones(word); }
};

/// For each digit, what turns the planes of a line into ones where that digit stands.
constexpr auto plane_flips = [] {
    std::array<std::array<u64, 4>, 16> flips{};
    for (unsigned digit = 0; digit < 16; ++digit) {
        for (unsigned k = 0; k < 4; ++k) flips[digit][k] = u64{digit >> k & 1} - 1;
    }
    return flips;
}();

[[gnu::always_inline]] inline u64 rows_with(const digit_line& line, size_t digit) {
    const std::array<u64, 4>& flip = plane_flips[digit];
    return (line.planes[0] ^ flip[0]) & (line.planes[1] ^ flip[1]) & (line.planes[2] ^ flip[2]) &
           (line.planes[3] ^ flip[3]);
}

/// Bit `bit` of 64 bytes.
[[gnu::always_inline]] inline u64 gather_plane(const u8* codes, unsigned bit) {
    u64 plane = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 64; i += 8) {
        plane |= (load_word(codes + i) >> bit & 0x0101010101010101U) * 0x0102040810204080U >> 56 << i;
    }
    return plane;
}

template <class t_count>
[[gnu::always_inline]] inline digit_counts fill_lines(const_bytes codes, unsigned shift, span<digit_line> lines) {
    digit_counts counts{};
    for (size_t i = 0; i < lines.size(); ++i) {
        digit_line line{};
        for (unsigned k = 0; k < 4; ++k) line.planes[k] = gather_plane(codes.data() + i * rows_per_line, shift + k);
        const u64 present = low_mask(codes.size() - i * rows_per_line);
#pragma GCC unroll 16
        for (size_t digit = 0; digit < 16; ++digit) {
            line.earlier[digit] = static_cast<u16>(counts[digit]);
            counts[digit] += t_count::ones(rows_with(line, digit) & present);
        }
        lines[i] = line;
    }
    return counts;
}

/// The rows with a smaller digit, and those with this digit before `row`.
template <class t_count>
[[gnu::always_inline]] inline u32 split(const digit_level& level, size_t digit, size_t row) {
    const digit_line& line = level.lines[row / rows_per_line];
    const u64 earlier_in_line = rows_with(line, digit) & ((u64{1} << row % rows_per_line) - 1);
    return level.targets[row / rows_per_group][digit] + line.earlier[digit] + t_count::ones(earlier_in_line);
}

/// A lane asks for its next line, and uses it only after all other lanes have had their turn.
template <class t_count, unsigned t_levels>
[[gnu::always_inline]] inline void search_levels(const lf_tables tables, span<search_lane> lanes, size_t steps) {
    for (; steps > 0; --steps) {
        for (search_lane& lane : lanes) {
            const u32 key = *--lane.cell;
            const u32 correction = (key >> 8) - ((u64{key & 255} << 32 | lane.rank) > tables.outside ? 1 : 0);
            const u32 row = split<t_count>(tables.levels[0], key & 15, lane.rank);
            if constexpr (t_levels == 1) {
                *lane.cell = lane.rank = row + correction;
            } else {
                *lane.cell = correction << 4 | (key >> 4 & 15);
                lane.rank = row;
            }
            __builtin_prefetch(&tables.levels[t_levels - 1].lines[lane.rank / rows_per_line]);
        }
        if constexpr (t_levels == 1) continue;
        for (search_lane& lane : lanes) {
            const u32 rest = *lane.cell;
            const auto correction = static_cast<u32>(static_cast<std::int32_t>(rest) >> 4);
            *lane.cell = lane.rank = split<t_count>(tables.levels[1], rest & 15, lane.rank) + correction;
            __builtin_prefetch(&tables.levels[0].lines[lane.rank / rows_per_line]);
        }
    }
}

template <class t_count>
[[gnu::always_inline]] inline void search(const lf_tables& tables, span<search_lane> lanes, size_t steps) {
    if (tables.level_count == 1) return search_levels<t_count, 1>(tables, lanes, steps);
    search_levels<t_count, 2>(tables, lanes, steps);
}

#ifdef __x86_64__
struct hardware_count {
    [[gnu::always_inline]] static unsigned ones(u64 word) { return static_cast<unsigned>(__builtin_popcountll(word)); }
};

[[gnu::target("popcnt,bmi,bmi2")]] digit_counts fill_lines_bmi2(const_bytes codes, unsigned shift,
                                                                span<digit_line> lines) {
    return fill_lines<hardware_count>(codes, shift, lines);
}

[[gnu::target("popcnt,bmi,bmi2")]] void search_bmi2(const lf_tables& tables, span<search_lane> lanes, size_t steps) {
    search<hardware_count>(tables, lanes, steps);
}
#endif

}  // namespace

const search_kernel& portable_kernel() {
    static constexpr search_kernel portable{fill_lines<portable_count>, search<portable_count>};
    return portable;
}

const search_kernel& best_kernel() {
#ifdef __x86_64__
    static constexpr search_kernel bmi2{fill_lines_bmi2, search_bmi2};
    if (__builtin_cpu_supports("popcnt") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
        return bmi2;
#endif
    return portable_kernel();
}

}  // namespace plcp_em::bwt
