// The search for x86-64 with AVX-512: 16 lanes to a register, with ranks of 32 bits.
//
// The lanes that go on below a level are packed together, and their results are spread out again on the way back.
#include "bwt/search_kernel.hpp"

#ifdef __x86_64__
#include "lf/avx512.hpp"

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
WIDE_CPU sixteen gather(const void* from, sixteen indexes, __mmask16 lanes = 0xffff) {
    return reinterpret_cast<sixteen>(_mm512_mask_i32gather_epi32(raw(sixteen{}), lanes, raw(indexes), from, t_scale));
}

template <int t_half>
WIDE_CPU __m256i half_of(sixteen numbers) {
    return _mm512_extracti64x4_epi64(raw(numbers), t_half);
}

template <int t_half>
WIDE_CPU eight widen(sixteen numbers) {
    return reinterpret_cast<eight>(_mm512_cvtepu32_epi64(half_of<t_half>(numbers)));
}

/// For half of the lanes: how often the digit occurs between the place and the middle of its unit.
template <int t_half>
WIDE_CPU __m512i count_to_middle(const u64* memory, sixteen words, sixteen place, sixteen digit, __mmask16 lanes) {
    const auto some = static_cast<__mmask8>(lanes >> 8 * t_half);
    const __m256i at = half_of<t_half>(words);
    const auto low = reinterpret_cast<eight>(_mm512_mask_i32gather_epi64(raw(sixteen{}), some, at, memory, 8));
    const auto high = reinterpret_cast<eight>(_mm512_mask_i32gather_epi64(raw(sixteen{}), some, at, memory + 1, 8));
    const eight digits = widen<t_half>(digit), places = widen<t_half>(place);
    const eight between = ~eight{} << (places & 63) ^ -(places >> 6 & 1);
    return _mm512_popcnt_epi64(
        reinterpret_cast<__m512i>((low ^ ((digits & 1) - 1)) & (high ^ ((digits >> 1) - 1)) & between));
}

constexpr u32 words_per_unit = sizeof(digit_unit) / sizeof(u64);

/// As `descend`, for the units at these words of `memory`. The other lanes give 0.
WIDE_CPU sixteen descend_all(const u64* memory, sixteen units, sixteen place, sixteen digit, __mmask16 lanes) {
    const sixteen unit = units + place / u32{digits_per_unit} * words_per_unit;
    const __mmask16 is_back = has_bit(place, 64);
    const sixteen words = unit + only(is_back, sixteen{} + 3);
    const sixteen evens{0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    const auto between = reinterpret_cast<sixteen>(
        _mm512_permutex2var_epi32(count_to_middle<0>(memory, words, place, digit, lanes), raw(evens),
                                  count_to_middle<1>(memory, words, place, digit, lanes)));
    const sixteen target = gather<4>(memory + 2, 2 * unit + (digit >> 1), lanes) >> (digit & 1) * 16 & 0xffff;
    return only(lanes, target - between + only(is_back, 2 * between));
}

/// The lanes that have reached a depth, packed.
struct level {
    alignas(64) std::array<u32, lanes_per_worker + 16> tree, place, code;
    std::array<__mmask16, registers> going_on;
    size_t count;
};

WIDE_CPU __mmask16 first_lanes(size_t count) {
    return static_cast<__mmask16>(_bzhi_u32(0xffff, static_cast<unsigned>(count)));
}

/// Asks for the middle one of the three words that each descent reads. A gather has too few loads under way to hide
/// the time of memory.
WIDE_CPU void prefetch(const u64* memory, sixteen units, sixteen place, __mmask16 lanes) {
    alignas(64) std::array<u32, 16> words;
    _mm512_store_si512(words.data(),
                       raw(only(lanes, units + place / u32{digits_per_unit} * words_per_unit + 1 + (place >> 5 & 2))));
    asm("" : "+m"(words));  // loads are cheaper than taking the register apart
#pragma GCC unroll 16
    for (const u32 word : words) __builtin_prefetch(memory + word);
}

/// Takes the lanes of `levels[0]` to their leaves, and leaves their ranks in its `place`.
WIDE_CPU void descend_to_leaves(const u64* memory, level* levels) {
    const u64* const below_root = memory + root_units * words_per_unit;
    level* here = levels;
    for (; here->count > 0; ++here) {
        level& below = here[1];
        size_t count = 0;
        for (size_t i = 0; 16 * i < here->count; ++i) {
            const sixteen tree = load(&here->tree[16 * i]), code = load(&here->code[16 * i]);
            const __mmask16 lanes = first_lanes(here->count - 16 * i) & has_bit(code, ~empty_code);
            const __mmask16 going_on = here->going_on[i] = lanes & has_bit(code >> 2, ~empty_code);
            const sixteen place =
                descend_all(here == levels ? memory : below_root, tree, load(&here->place[16 * i]), code & 3, lanes);
            _mm512_store_si512(&here->place[16 * i], raw(place));
            if (going_on == 0) continue;
            prefetch(below_root, tree, place, going_on);
            _mm512_storeu_si512(&below.tree[count], _mm512_maskz_compress_epi32(going_on, raw(tree)));
            _mm512_storeu_si512(&below.place[count], _mm512_maskz_compress_epi32(going_on, raw(place)));
            _mm512_storeu_si512(&below.code[count], _mm512_maskz_compress_epi32(going_on, raw(code >> 2)));
            count += static_cast<size_t>(_mm_popcnt_u32(going_on));
        }
        below.count = count;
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

/// Shifts `entering` into the flags of 16 lanes, and returns the bits that leave.
WIDE_CPU __mmask16 shift_flags(u64* flags, __mmask16 entering) {
    unsigned leaving = 0;
    for (size_t half = 0; half < 2; ++half) {
        const __m512i words = _mm512_load_si512(flags + 8 * half), twice = _mm512_slli_epi64(words, 1);
        leaving |= unsigned{_mm512_movepi64_mask(words)} << 8 * half;
        _mm512_store_si512(flags + 8 * half, _mm512_mask_or_epi64(twice, static_cast<__mmask8>(entering >> 8 * half),
                                                                  twice, _mm512_set1_epi64(1)));
    }
    return static_cast<__mmask16>(leaving);
}

WIDE_CPU void search(const lf_tables& tables, span<search_lane> lanes, size_t steps, u64* ranks) {
    std::array<level, max_code_digits + 1> levels;
    alignas(64) std::array<u32, lanes_per_worker> base{}, text{}, symbols{};
    alignas(64) std::array<u64, lanes_per_worker> flags{};
    const size_t count = levels[0].count = lanes.size();
    for (size_t i = 0; i < count; ++i) {
        base[i] = static_cast<u32>(lanes[i].rank);
        text[i] = static_cast<u32>(lanes[i].text - lanes[0].text);
        flags[i] = lanes[i].flags;
    }
    levels[0].place.fill(0);
    const auto columns = static_cast<u32>(tables.columns), first_row = static_cast<u32>(tables.first_row);
    const sixteen one = sixteen{} + 1;

    for (size_t step = 0; step < steps; ++step, ranks += count) {
        for (size_t i = 0; 16 * i < count; ++i) {
            const __mmask16 used = first_lanes(count - 16 * i);
            const sixteen rank = only(used, load(&base[16 * i]) + load(&levels[0].place[16 * i]));
            _mm512_mask_storeu_epi64(ranks + 16 * i, static_cast<__mmask8>(used),
                                     reinterpret_cast<__m512i>(widen<0>(rank)));
            _mm512_mask_storeu_epi64(ranks + 16 * i + 8, static_cast<__mmask8>(used >> 8),
                                     reinterpret_cast<__m512i>(widen<1>(rank)));
            const __mmask16 is_smaller = _mm512_cmple_epu32_mask(raw(rank), raw(sixteen{} + first_row));
            const __mmask16 was_smaller = shift_flags(&flags[16 * i], is_smaller);

            const sixteen four =
                step % 4 == 0 ? gather<1>(lanes[0].text - step - 4, load(&text[16 * i])) : load(&symbols[16 * i]);
            _mm512_store_si512(&symbols[16 * i], raw(four << 8));
            const sixteen column = columns_of(tables, four >> 24), band = rank / u32{rows_per_band};
            const sixteen tree = gather<8>(tables.trees, band), root = rank % u32{rows_per_band};
            prefetch(tables.memory, tree, root, used);
            const sixteen entry = gather<4>(tables.entries, band * columns + column);
            const sixteen target = gather<8>(tables.targets, rank / u32{rows_per_group} * columns + column);
            // A comparison that holds gives -1.
            const auto correction =
                reinterpret_cast<sixteen>((column >= only(is_smaller, one) + tables.outside_column) -
                                          (column >= only(was_smaller, one) + tables.last_column));
            _mm512_store_si512(&base[16 * i], raw(target + (entry >> count_shift) + correction));
            _mm512_store_si512(&levels[0].tree[16 * i], raw(tree));
            _mm512_store_si512(&levels[0].place[16 * i], raw(root));
            _mm512_store_si512(&levels[0].code[16 * i], raw(entry & code_mask));
        }
        descend_to_leaves(tables.memory, levels.data());
    }
    for (size_t i = 0; i < count; ++i) {
        const u64 rank = ranks[i] = base[i] + levels[0].place[i];
        lanes[i] = {lanes[i].text - steps, rank, flags[i] * 2 + (rank <= first_row ? 1 : 0)};
    }
}

}  // namespace

search_kernel avx512_kernel() {
    return lf::has_avx512() ? search : nullptr;
}

}  // namespace plcp_em::bwt

#else

plcp_em::bwt::search_kernel plcp_em::bwt::avx512_kernel() {
    return nullptr;
}

#endif
