// The loop is written once, and compiled for the baseline CPU and for one that counts bits in hardware.
//
// Codes differ in length, and a branch on that could not be predicted. So all lanes go down one level together, and
// those that are not yet at a leaf are marked for the next. Each asks for its memory a level before it needs it.
#include "bwt/merge/search_kernel.hpp"

#include <cstddef>

#include "lf/kernels/cpu.hpp"

namespace plcp_em::bwt {
namespace {

struct portable_count {
    [[gnu::always_inline]] static unsigned ones(u64 word) { return count_ones(word); }
};

/// For a place in a unit: the digits between it and the middle.
struct half_unit {
    u64 mask;
    u32 offset;  ///< Of its words, in bytes.
    u32 sign;
};

constexpr auto halves = [] {
    std::array<half_unit, digits_per_unit> all{};
    for (unsigned place = 0; place < 64; ++place) {
        all[place] = {~low_mask(place), offsetof(digit_unit, front), ~u32{0}};
        all[64 + place] = {low_mask(place), offsetof(digit_unit, back), 1};
    }
    return all;
}();

/// For each digit, what turns a word of its low bits, or of its high bits, into ones where the bit agrees.
constexpr std::array<u64, 4> low_flips{~u64{0}, 0, ~u64{0}, 0}, high_flips{~u64{0}, ~u64{0}, 0, 0};

template <class t_count>
[[gnu::always_inline]] inline u32 descend_by(const digit_unit* units, u32 place, size_t digit) {
    const digit_unit& unit = units[place / digits_per_unit];
    const half_unit& half = halves[place % digits_per_unit];
    const u8* const words = reinterpret_cast<const u8*>(&unit) + half.offset;
    const u64 same = (load_word(words) ^ low_flips[digit]) & (load_word(words + 8) ^ high_flips[digit]);
    return unit.onward[digit] + half.sign * t_count::ones(same & half.mask);
}

[[gnu::always_inline]] inline void prefetch(const digit_unit* units, u32 place) {
    __builtin_prefetch(&units[place / digits_per_unit].front);
    __builtin_prefetch(&units[place / digits_per_unit].back[1]);
}

/// The lanes in the middle of a step. A lane's rank will be its base and its last place.
struct climbers {
    std::array<const digit_unit*, lanes_per_worker> tree;
    std::array<u64, lanes_per_worker> base, lt_bits;
    std::array<const u8*, lanes_per_worker> text;
    std::array<u32, lanes_per_worker> column, place;
    std::array<symbol_code, lanes_per_worker> code;
};

template <class t_count>
[[gnu::always_inline]] inline void search(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks) {
    climbers all;
    const size_t count = lanes.size();
    for (size_t i = 0; i < count; ++i) {
        all.base[i] = lanes[i].rank;
        all.lt_bits[i] = lanes[i].lt_bits;
        all.text[i] = lanes[i].text;
        all.place[i] = 0;
    }
    const lf_tables near = tables;  // no store can change a copy, so it may stay in registers

    for (size_t step = 1; step <= steps; ++step, ranks += count) {
        for (size_t i = count; i-- > 0;) {
            const u64 rank = ranks[i] = all.base[i] + all.place[i];
            all.column[i] = near.column_of[*(all.text[i] - step)];
            __builtin_prefetch(&near.entry_at(rank, all.column[i]));
            prefetch(all.tree[i] = near.tree_at(rank), static_cast<u32>(rank % rows_per_band));
        }
        u64 busy = 0;
        for (size_t i = count; i-- > 0;) {
            const u64 rank = ranks[i], column = all.column[i], lt_bits = all.lt_bits[i];
            const auto place = static_cast<u32>(rank % rows_per_band);
            const symbol_code code = near.entry_at(rank, column) & code_mask;
            all.base[i] = near.base_at(rank, column, lt_bits >> 63);
            all.code[i] = code;
            all.lt_bits[i] = lt_bits * 2 + (rank <= near.first_row ? 1 : 0);
            const u32 occurs = code != empty_code ? 1 : 0;
            all.place[i] = place * occurs;
            busy = busy * 2 + occurs;
        }
        for (size_t shift = 0, skipped = 0; busy != 0; shift += 2, skipped = root_units) {
            u64 going_on = 0;
            for (; busy != 0; busy &= busy - 1) {
                const size_t i = lowest_one(busy);
                const symbol_code rest = all.code[i] >> shift;
                all.place[i] = descend_by<t_count>(all.tree[i] + skipped, all.place[i], rest & 3);
                going_on |= u64{rest >> 2 != empty_code} << i;
            }
            for (busy = going_on; going_on != 0; going_on &= going_on - 1)
                prefetch(all.tree[lowest_one(going_on)] + root_units, all.place[lowest_one(going_on)]);
        }
    }
    for (size_t i = 0; i < count; ++i) {
        const u64 rank = ranks[i] = all.base[i] + all.place[i];
        lanes[i] = {all.text[i] - steps, rank, all.lt_bits[i] * 2 + (rank <= near.first_row ? 1 : 0)};
    }
}

void search_portable(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks) {
    search<portable_count>(tables, lanes, steps, ranks);
}

#ifdef __x86_64__
struct hardware_count {
    [[gnu::always_inline]] static unsigned ones(u64 word) { return static_cast<unsigned>(__builtin_popcountll(word)); }
};

[[gnu::target("popcnt,bmi,bmi2")]] void search_bmi2(const lf_tables& tables, span<search_lane> lanes, size_t steps,
                                                    u64* ranks) {
    search<hardware_count>(tables, lanes, steps, ranks);
}
#endif

}  // namespace

std::vector<search_kernel> kernels_for(u64 rows) {
    std::vector<search_kernel> all{search_portable};
#ifdef __x86_64__
    if (lf::this_cpu().bmi2) all.push_back(search_bmi2);
#endif
    if (avx512_kernel() != nullptr && rows < u64{1} << 32) all.push_back(avx512_kernel());
    return all;
}

u32 descend(const digit_unit* units, u32 place, size_t digit) {
    return descend_by<portable_count>(units, place, digit);
}

}  // namespace plcp_em::bwt
