// The search for x86-64 with AVX-512: 16 lanes to a register, with ranks of 32 bits.
//
// The lanes that go on below a level are packed together, and their results are spread out again on the way back.
// A gather has too few loads under way to hide the time of memory, so each level first asks for all that it will read.
#include "bwt/merge/search_kernel.hpp"

#ifdef __x86_64__
#include "lf/kernels/avx512.hpp"

namespace plcp_em::bwt {
namespace {

using sixteen = u32 __attribute__((vector_size(64)));
using eight = u64 __attribute__((vector_size(64)));
constexpr size_t registers = lanes_per_worker / 16;

WIDE_CPU __m512i raw(sixteen numbers) {
    return reinterpret_cast<__m512i>(numbers);
}

WIDE_CPU sixteen load(const u32* at) {
    return reinterpret_cast<sixteen>(_mm512_loadu_si512(at));
}

WIDE_CPU __mmask16 has_bit(sixteen numbers, u32 bit) {
    return _mm512_test_epi32_mask(raw(numbers), raw(sixteen{} + bit));
}

WIDE_CPU sixteen only(__mmask16 lanes, sixteen numbers) {
    return reinterpret_cast<sixteen>(_mm512_maskz_mov_epi32(lanes, raw(numbers)));
}

/// The 32 bits at `t_scale` times each index.
template <int t_scale>
WIDE_CPU sixteen gather(const void* from, sixteen indexes) {
    return reinterpret_cast<sixteen>(_mm512_i32gather_epi32(raw(indexes), from, t_scale));
}

template <int t_half>
WIDE_CPU eight widen(sixteen numbers) {
    return reinterpret_cast<eight>(_mm512_cvtepu32_epi64(_mm512_extracti64x4_epi64(raw(numbers), t_half)));
}

constexpr u32 words_per_unit = sizeof(digit_unit) / sizeof(u64);

/// A descent reads a *window* of three words: the counts of a unit, and the half before or behind them.
WIDE_CPU sixteen window_of(sixteen units, sixteen place) {
    return units + place / u32{digits_per_unit} * words_per_unit + (place >> 5 & 2);
}

/// A window may lie in two lines of the cache.
WIDE_CPU void prefetch_window(const u64* window) {
    __builtin_prefetch(window);
    __builtin_prefetch(window + 2);
}

/// Two words at each of four places. This is faster than a gather for each word.
WIDE_CPU __m512i load_pairs(const u64* memory, const u32* at) {
    const auto pair = [&](size_t i) { return reinterpret_cast<const __m128i*>(memory + at[i]); };
    __m512i all = _mm512_castsi128_si512(_mm_loadu_si128(pair(0)));
    all = _mm512_inserti32x4(all, _mm_loadu_si128(pair(1)), 1);
    all = _mm512_inserti32x4(all, _mm_loadu_si128(pair(2)), 2);
    return _mm512_inserti32x4(all, _mm_loadu_si128(pair(3)), 3);
}

/// One word of each of eight pairs.
template <u64 t_which>
WIDE_CPU eight words_of(__m512i first_pairs, __m512i last_pairs) {
    const eight places = eight{0, 2, 4, 6, 8, 10, 12, 14} + t_which;
    return reinterpret_cast<eight>(
        _mm512_permutex2var_epi64(first_pairs, reinterpret_cast<__m512i>(places), last_pairs));
}

/// As `descend`, for eight lanes whose windows are at these words of `memory`.
[[gnu::always_inline]] inline WIDE_CPU __m512i descend_eight(const u64* memory, const u32* windows, eight place,
                                                             eight digit) {
    const __m512i first_pairs = load_pairs(memory, windows), last_pairs = load_pairs(memory, windows + 4);
    const eight first = words_of<0>(first_pairs, last_pairs), second = words_of<1>(first_pairs, last_pairs);
    const eight third = words_of<1>(load_pairs(memory + 1, windows), load_pairs(memory + 1, windows + 4));
    const eight is_back = -(place >> 6 & 1);
    const eight low = (second & is_back) | (first & ~is_back), high = (third & is_back) | (second & ~is_back);
    const eight onward = (first & is_back) | (third & ~is_back);

    const eight same = (low ^ ((digit & 1) - 1)) & (high ^ ((digit >> 1) - 1));
    const eight to_middle = ~eight{} << (place & 63) ^ is_back;
    const auto count = reinterpret_cast<eight>(_mm512_popcnt_epi64(reinterpret_cast<__m512i>(same & to_middle)));
    return reinterpret_cast<__m512i>((onward >> digit * 16 & 0xffff) + is_back - (count ^ is_back));
}

WIDE_CPU sixteen descend_all(const u64* memory, const u32* windows, sixteen place, sixteen digit) {
    const sixteen evens{0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    return reinterpret_cast<sixteen>(
        _mm512_permutex2var_epi32(descend_eight(memory, windows, widen<0>(place), widen<0>(digit)), raw(evens),
                                  descend_eight(memory, windows + 8, widen<1>(place), widen<1>(digit))));
}

/// The lanes that have reached a depth, packed. Those that only fill the last register have windows that can be read.
struct level {
    alignas(64) std::array<u32, lanes_per_worker + 16> tree, place, code, window;
    std::array<__mmask16, registers> going_on;
    size_t count;
};

WIDE_CPU __mmask16 first_lanes(size_t count) {
    return static_cast<__mmask16>(_bzhi_u32(0xffff, static_cast<unsigned>(count)));
}

WIDE_CPU void store_packed(u32* at, __mmask16 lanes, sixteen numbers) {
    _mm512_storeu_si512(at, _mm512_maskz_compress_epi32(lanes, raw(numbers)));
}

/// Takes the lanes of `levels[0]` to their leaves, and leaves their ranks in its `place`.
WIDE_CPU void descend_to_leaves(const u64* memory, level* levels) {
    level* here = levels;
    for (; here->count > 0; ++here) {
        level& below = here[1];
        size_t count = 0;
        for (size_t i = 0; 16 * i < here->count; ++i) {
            const sixteen tree = load(&here->tree[16 * i]), code = load(&here->code[16 * i]);
            const __mmask16 lanes = first_lanes(here->count - 16 * i) & has_bit(code, ~empty_code);
            const __mmask16 going_on = here->going_on[i] = lanes & has_bit(code >> 2, ~empty_code);
            const sixteen place =
                only(lanes, descend_all(memory, &here->window[16 * i], load(&here->place[16 * i]), code & 3));
            _mm512_store_si512(&here->place[16 * i], raw(place));
            store_packed(&below.window[count], going_on, window_of(tree + u32{root_units} * words_per_unit, place));
            store_packed(&below.tree[count], going_on, tree);
            store_packed(&below.place[count], going_on, place);
            store_packed(&below.code[count], going_on, code >> 2);
            count += static_cast<size_t>(_mm_popcnt_u32(going_on));
        }
        below.count = count;
        _mm512_storeu_si512(&below.window[count], raw(sixteen{}));
        for (size_t i = 0; i < count; ++i) prefetch_window(memory + below.window[i]);
    }
    for (--here; here != levels;) {
        --here;
        const u32* result = here[1].place.data();
        for (size_t i = 0; 16 * i < here->count; ++i) {
            u32* const place = &here->place[16 * i];
            _mm512_store_si512(place, _mm512_mask_expand_epi32(raw(load(place)), here->going_on[i], raw(load(result))));
            result += _mm_popcnt_u32(here->going_on[i]);
        }
    }
}

WIDE_CPU sixteen columns_of(const lf_tables& tables, sixteen symbols) {
    const auto* table = reinterpret_cast<const u32*>(tables.column_of.data());
    const __m512i low =
        _mm512_maskz_permutex2var_epi8(0x1111111111111111, raw(load(table)), raw(symbols), raw(load(table + 16)));
    const __m512i high =
        _mm512_maskz_permutex2var_epi8(0x1111111111111111, raw(load(table + 32)), raw(symbols), raw(load(table + 48)));
    return reinterpret_cast<sixteen>(_mm512_mask_blend_epi32(has_bit(symbols, 128), low, high));
}

/// Shifts `entering` into the lt bits of 16 lanes, and returns the bits that leave.
WIDE_CPU __mmask16 shift_lt_bits(u64* lt_bits, __mmask16 entering) {
    unsigned leaving = 0;
    for (size_t half = 0; half < 2; ++half) {
        const __m512i words = _mm512_load_si512(lt_bits + 8 * half), twice = _mm512_slli_epi64(words, 1);
        leaving |= unsigned{_mm512_movepi64_mask(words)} << 8 * half;
        _mm512_store_si512(lt_bits + 8 * half, _mm512_mask_or_epi64(twice, static_cast<__mmask8>(entering >> 8 * half),
                                                                    twice, _mm512_set1_epi64(1)));
    }
    return static_cast<__mmask16>(leaving);
}

WIDE_CPU void search(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks) {
    std::array<level, max_code_digits + 1> levels;
    level& root = levels[0];
    alignas(64) std::array<u32, lanes_per_worker> base{}, text{}, symbols{}, entries{}, targets{};
    alignas(64) std::array<u64, lanes_per_worker> lt_bits{};
    const size_t count = root.count = lanes.size();
    for (size_t i = 0; i < count; ++i) {
        base[i] = static_cast<u32>(lanes[i].rank);
        text[i] = static_cast<u32>(lanes[i].text - lanes[0].text);
        lt_bits[i] = lanes[i].lt_bits;
    }
    root.place.fill(0);
    const auto columns = static_cast<u32>(tables.columns), first_row = static_cast<u32>(tables.first_row);
    const sixteen one = sixteen{} + 1;

    for (size_t step = 0; step < steps; ++step, ranks += count) {
        for (size_t i = 0; i < count; i += 16) {
            const __mmask16 used = first_lanes(count - i);
            const sixteen rank = only(used, load(&base[i]) + load(&root.place[i]));
            _mm512_mask_storeu_epi64(ranks + i, static_cast<__mmask8>(used), reinterpret_cast<__m512i>(widen<0>(rank)));
            _mm512_mask_storeu_epi64(ranks + i + 8, static_cast<__mmask8>(used >> 8),
                                     reinterpret_cast<__m512i>(widen<1>(rank)));
            const __mmask16 is_smaller = _mm512_cmple_epu32_mask(raw(rank), raw(sixteen{} + first_row));
            const __mmask16 was_smaller = shift_lt_bits(&lt_bits[i], is_smaller);

            const sixteen four =
                step % 4 == 0 ? gather<1>(lanes[0].text - step - 4, load(&text[i])) : load(&symbols[i]);
            _mm512_store_si512(&symbols[i], raw(four << 8));
            const sixteen column = columns_of(tables, four >> 24), band = rank / u32{rows_per_band};
            const sixteen tree = gather<8>(tables.trees, band), place = rank % u32{rows_per_band};
            // A comparison that holds gives -1.
            const auto correction =
                reinterpret_cast<sixteen>((column >= only(is_smaller, one) + tables.outside_column) -
                                          (column >= only(was_smaller, one) + tables.last_column));
            _mm512_store_si512(&base[i], raw(correction));
            _mm512_store_si512(&entries[i], raw(band * columns + column));
            _mm512_store_si512(&targets[i], raw(rank / u32{rows_per_group} * columns + column));
            _mm512_store_si512(&root.tree[i], raw(tree));
            _mm512_store_si512(&root.place[i], raw(place));
            _mm512_store_si512(&root.window[i], raw(window_of(tree, place)));
        }
        for (size_t i = 0; i < count; ++i) {
            __builtin_prefetch(tables.entries + entries[i]);
            prefetch_window(tables.memory + root.window[i]);
        }
        for (size_t i = 0; i < count; i += 16) {
            const sixteen entry = gather<4>(tables.entries, load(&entries[i]));
            const sixteen target = gather<8>(tables.targets, load(&targets[i]));
            _mm512_store_si512(&base[i], raw(load(&base[i]) + target + (entry >> count_shift)));
            _mm512_store_si512(&root.code[i], raw(entry & code_mask));
        }
        descend_to_leaves(tables.memory, levels.data());
    }
    for (size_t i = 0; i < count; ++i) {
        const u64 rank = ranks[i] = base[i] + root.place[i];
        lanes[i] = {lanes[i].text - steps, rank, lt_bits[i] * 2 + (rank <= first_row ? 1 : 0)};
    }
}

}  // namespace

search_kernel avx512_kernel() {
    return lf::this_cpu().avx512 ? search : nullptr;
}

}  // namespace plcp_em::bwt

#else

plcp_em::bwt::search_kernel plcp_em::bwt::avx512_kernel() {
    return nullptr;
}

#endif
