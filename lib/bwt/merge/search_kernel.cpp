// The loops are written once, and compiled for the baseline CPU and for one with AVX2 that counts bits in hardware.
//
// Codes differ in length, and a branch on that could not be predicted. So all lanes go down one level together, and
// those that are not yet at a leaf are listed for the next. Each asks for its memory a loop before it needs it.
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
[[gnu::always_inline]] inline u32 descend_in(const digit_unit& unit, size_t place, size_t digit) {
    const half_unit& half = halves[place % digits_per_unit];
    const u8* const words = reinterpret_cast<const u8*>(&unit) + half.offset;
    const u64 same = (load_word(words) ^ low_flips[digit]) & (load_word(words + 8) ^ high_flips[digit]);
    return unit.onward[digit] + half.sign * t_count::ones(same & half.mask);
}

template <class t_count>
[[gnu::always_inline]] inline u32 count_in(const occ_line* lines, u64 row, size_t column) {
    const occ_line& line = lines[row / rows_per_line];
    return line.counts[column] - t_count::ones(line.rows_with(column) >> row % rows_per_line);
}

/// Returns the unit of a place, and asks for the words of it that a descent will read.
[[gnu::always_inline]] inline const digit_unit* prefetch(const digit_unit* units, size_t place) {
    const digit_unit* const unit = units + place / digits_per_unit;
    const u64* const window = reinterpret_cast<const u64*>(unit) + (place / 32 & 2);
    __builtin_prefetch(window);
    __builtin_prefetch(window + 2);
    return unit;
}

/// The lanes in the middle of a step. A lane's rank will be its base and its last place.
template <class t_count, class t_rank>
class climbers {
  public:
    [[gnu::always_inline]] climbers(const lf_tables& tables, span<search_lane> lanes, size_t steps)
        : tables_(tables), count_(lanes.size()) {
        for (size_t i = 0; i < count_; ++i) {
            base_[i] = static_cast<t_rank>(lanes[i].rank);
            place_[i] = 0;
            lt_bits_[i] = lanes[i].lt_bits;
            const u8* const text = lanes[i].text;
            __builtin_prefetch(text - 2 * max_search_steps);  // for the next call
#pragma GCC unroll 8
            for (size_t step = 0; step < steps; ++step) columns_[step][i] = tables_.column_of[*(text - step - 1)];
        }
    }

    [[gnu::always_inline]] void take_step(size_t step, u64* ranks) {
        locate(columns_[step], ranks);
        if (tables_.lines != nullptr) return read_lines(columns_[step], ranks);
        for (size_t count = descend_roots(); count > 0;) count = descend_listed(count);
    }

    [[gnu::always_inline]] void finish(span<search_lane> lanes, size_t steps, u64* ranks) const {
        for (size_t i = 0; i < count_; ++i) {
            const u64 rank = ranks[i] = base_[i] + place_[i];
            lanes[i] = {lanes[i].text - steps, rank, lt_bits_[i] * 2 + (rank <= tables_.first_row ? 1 : 0)};
        }
    }

  private:
    template <class t_value>
    using by_lane = std::array<t_value, lanes_per_worker>;

    /// All of `lf_tables::base_at` that reads no table. The compiler vectorizes it.
    [[gnu::always_inline]] void locate(const by_lane<u8>& columns, u64* __restrict ranks) {
        const auto first_row = static_cast<t_rank>(tables_.first_row), width = static_cast<t_rank>(tables_.columns);
        const u32 last = tables_.last_column, outside = tables_.outside_column;
        for (size_t i = 0, count = count_; i < count; ++i) {
            const t_rank rank = base_[i] + place_[i];
            const u32 column = columns[i], is_smaller = rank <= first_row ? 1 : 0;
            const auto was_smaller = static_cast<u32>(lt_bits_[i] >> 63);
            ranks[i] = rank;
            lt_bits_[i] = lt_bits_[i] * 2 + is_smaller;
            base_[i] = t_rank{column >= last + was_smaller} - t_rank{column >= outside + is_smaller};
            band_[i] = rank / t_rank{rows_per_band};
            place_[i] = static_cast<u32>(rank % t_rank{rows_per_band});
            entry_[i] = band_[i] * width + column;
            target_[i] = rank / t_rank{rows_per_group} * width + column;
        }
    }

    [[gnu::always_inline]] void read_lines(const by_lane<u8>& columns, const u64* ranks) {
        const occ_line* const lines = tables_.lines;
        const symbol_entry* const entries = tables_.entries;
        const u64* const targets = tables_.targets;
        for (size_t i = 0, count = count_; i < count; ++i) {
            const t_rank rank = base_[i] += static_cast<t_rank>(targets[target_[i]]) +
                                            (entries[entry_[i]] >> count_shift) +
                                            count_in<t_count>(lines, ranks[i], columns[i]);
            place_[i] = 0;
            __builtin_prefetch(lines + rank / rows_per_line);
        }
    }

    [[gnu::always_inline]] void find_root(size_t i) {
        __builtin_prefetch(tables_.entries + entry_[i]);
        tree_[i] = reinterpret_cast<const digit_unit*>(tables_.memory + tables_.trees[band_[i]]);
        unit_[i] = prefetch(tree_[i], place_[i]);
    }

    /// These two return how many lanes they have listed.
    [[gnu::always_inline]] size_t descend_roots() {
        size_t listed = 0;
        constexpr size_t lead = 32;  // a CPU may drop prefetches beyond so many
        for (size_t i = 0; i < std::min(count_, lead); ++i) find_root(i);
        for (size_t i = 0; i < count_; ++i) {
            if (i + lead < count_) find_root(i + lead);
            const symbol_entry entry = tables_.entries[entry_[i]];
            const symbol_code rest = code_[i] = (entry & code_mask) >> 2;
            base_[i] += static_cast<t_rank>(tables_.targets[target_[i]]) + (entry >> count_shift);
            place_[i] = descend_in<t_count>(*unit_[i], place_[i], entry & 3) & -u32{rest != 0};
            list_[listed] = static_cast<u32>(i);
            listed += rest > empty_code ? 1 : 0;
        }
        return listed;
    }

    [[gnu::always_inline]] size_t descend_listed(size_t count) {
        for (size_t k = 0; k < count; ++k) {
            const size_t i = list_[k];
            unit_[i] = prefetch(tree_[i] + root_units, place_[i]);
        }
        size_t listed = 0;
        for (size_t k = 0; k < count; ++k) {
            const u32 i = list_[listed] = list_[k];
            place_[i] = descend_in<t_count>(*unit_[i], place_[i], code_[i] & 3);
            listed += (code_[i] >>= 2) > empty_code ? 1 : 0;
        }
        return listed;
    }

    const lf_tables tables_;  // no store can change a copy, so it may stay in registers
    const size_t count_;
    alignas(64) by_lane<t_rank> base_, band_, entry_, target_;
    by_lane<u32> place_, list_;
    by_lane<symbol_code> code_;
    by_lane<u64> lt_bits_;
    by_lane<const digit_unit*> tree_, unit_;
    std::array<by_lane<u8>, max_search_steps> columns_;
};

template <class t_count, class t_rank>
[[gnu::always_inline]] inline void search(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks) {
    climbers<t_count, t_rank> all(tables, lanes, steps);
    for (size_t step = 0; step < steps; ++step, ranks += lanes.size()) all.take_step(step, ranks);
    all.finish(lanes, steps, ranks);
}

template <class t_rank>
void search_portable(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks) {
    search<portable_count, t_rank>(tables, lanes, steps, ranks);
}

#ifdef __x86_64__
struct hardware_count {
    [[gnu::always_inline]] static unsigned ones(u64 word) { return static_cast<unsigned>(__builtin_popcountll(word)); }
};

template <class t_rank>
[[gnu::target("popcnt,bmi,bmi2,avx2")]] void search_bmi2(const lf_tables& tables, span<search_lane> lanes, size_t steps,
                                                         u64* ranks) {
    search<hardware_count, t_rank>(tables, lanes, steps, ranks);
}
#endif

}  // namespace

std::vector<search_kernel> kernels_for(u64 rows, band_form form) {
    const bool is_narrow = rows < u64{1} << 32;
    std::vector<search_kernel> all{is_narrow ? search_portable<u32> : search_portable<u64>};
#ifdef __x86_64__
    if (lf::this_cpu().bmi2) all.push_back(is_narrow ? search_bmi2<u32> : search_bmi2<u64>);
#endif
    if (avx512_kernel() != nullptr && is_narrow && form == band_form::tree) all.push_back(avx512_kernel());
    return all;
}

u32 count_before(const occ_line* lines, u64 row, size_t column) {
    return count_in<portable_count>(lines, row, column);
}

u32 descend(const digit_unit* units, u32 place, size_t digit) {
    return descend_in<portable_count>(units[place / digits_per_unit], place, digit);
}

}  // namespace plcp_em::bwt
