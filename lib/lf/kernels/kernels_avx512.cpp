// The kernels for x86-64 with AVX-512. Those that gain nothing from it are the ones for BMI2.
#include "lf/kernels/kernels.hpp"

#ifdef __x86_64__
#include <algorithm>

#include "lf/kernels/avx512.hpp"
#include "lf/kernels/kernel_loops.hpp"

namespace plcp_em::lf {
namespace {

using eight_words = u64 __attribute__((vector_size(64)));

WIDE_CPU size_t popcount(u64 word) {
    return static_cast<size_t>(_mm_popcnt_u64(word));
}

/// A mask for the first `count` lanes, or for all.
WIDE_CPU u64 first_lanes(size_t count) {
    return _bzhi_u64(~u64{0}, static_cast<unsigned>(std::min<size_t>(count, 64)));
}

template <class T>
WIDE_CPU __m512i load(const T* at) {
    return _mm512_loadu_si512(at);
}

WIDE_CPU __m512i all_bytes(u8 value) {
    return _mm512_set1_epi8(static_cast<char>(value));
}

WIDE_CPU eight_words all_words(u64 value) {
    return eight_words{} + value;
}

WIDE_CPU eight_words last_in_all(eight_words words) {
    return eight_words(_mm512_permutexvar_epi64(__m512i(all_words(7)), __m512i(words)));
}

/// Lane i becomes the sum of the lanes up to i.
WIDE_CPU eight_words running_sums(eight_words words) {
    const __m512i zero = _mm512_setzero_si512();
    words += eight_words(_mm512_alignr_epi64(__m512i(words), zero, 7));
    words += eight_words(_mm512_alignr_epi64(__m512i(words), zero, 6));
    return words + eight_words(_mm512_alignr_epi64(__m512i(words), zero, 4));
}

WIDE_CPU u64 sum_of(eight_words words) {
    return running_sums(words)[7];
}

/// Compresses in a register, since Zen 4 is slow to do it on the way to memory. Here and below the other lanes are
/// kept, not zeroed: on Zen 4 and 5 the zeroing forms wait for whatever last wrote their register.
WIDE_CPU void store_chosen(__m512i symbols, u64 set, u8*& to) {
    _mm512_storeu_si512(to, _mm512_mask_compress_epi8(symbols, set, symbols));
    to += popcount(set);
}

/// Takes out one symbol after another, for as long as that pays: a block of a BWT is mostly a few symbols.
WIDE_CPU byte_counts count_symbols(const_bytes symbols, u8* spare) {
    byte_counts counts{};
    for (unsigned poor_tries = 0; symbols.size() > 256 && poor_tries < 3;) {
        const u8 taken = symbols[symbols.size() / 2];
        u8* rest = spare;
        for (size_t at = 0; at < symbols.size(); at += 64) {
            const u64 valid = first_lanes(symbols.size() - at);
            const __m512i some = _mm512_maskz_loadu_epi8(valid, &symbols[at]);
            store_chosen(some, _mm512_mask_cmpneq_epi8_mask(valid, some, all_bytes(taken)), rest);
        }
        const auto left = static_cast<size_t>(rest - spare);
        counts[taken] = static_cast<u32>(symbols.size() - left);
        poor_tries += counts[taken] < left / 24 ? 1U : 0U;
        symbols = {spare, left};
    }
    const byte_counts others = plain_kernels()->count_symbols(symbols, nullptr);
    for (size_t symbol = 0; symbol < counts.size(); ++symbol) counts[symbol] += others[symbol];
    return counts;
}

WIDE_CPU void map_symbols(const_bytes symbols, const byte_map& map, u8* out) {
    const __m512i first = load(map.data()), second = load(&map[64]), third = load(&map[128]), fourth = load(&map[192]);
    for (size_t at = 0; at < symbols.size(); at += 64) {
        const u64 valid = first_lanes(symbols.size() - at);
        const __m512i some = _mm512_maskz_loadu_epi8(valid, &symbols[at]);
        const __m512i low = _mm512_permutex2var_epi8(first, some, second);
        const __m512i high = _mm512_permutex2var_epi8(third, some, fourth);
        _mm512_mask_storeu_epi8(out + at, valid, _mm512_mask_blend_epi8(_mm512_movepi8_mask(some), low, high));
    }
}

WIDE_CPU void split_symbols(const_bytes symbols, u8 threshold, u64* node_bits, u8* left, u8* right) {
    for (size_t at = 0; at < symbols.size(); at += 64) {
        const u64 valid = first_lanes(symbols.size() - at);
        const __m512i some = load(&symbols[at]);
        const u64 goes_right = _mm512_mask_cmpge_epu8_mask(valid, some, all_bytes(threshold));
        *node_bits++ = goes_right;
        store_chosen(some, valid & ~goes_right, left);
        store_chosen(some, goes_right, right);
    }
}

/// The ones in each of 16 words, as 16-bit lanes, in both halves.
WIDE_CPU __m512i count_sixteen(const u64* words) {
    static constexpr auto low_quarters = [] {
        std::array<u16, 32> indexes{};
        for (size_t i = 0; i < indexes.size(); ++i) indexes[i] = static_cast<u16>(4 * (i % 16));
        return indexes;
    }();
    return _mm512_permutex2var_epi16(_mm512_popcnt_epi64(load(words)), load(low_quarters.data()),
                                     _mm512_popcnt_epi64(load(words + 8)));
}

/// before[i] = the ones in the words before word i, 32 words at a time.
WIDE_CPU void count_before(const u64* node_bits, size_t words, u16* before) {
    eight_words earlier{};
    for (size_t at = 0; at < words; at += 32) {
        const auto counts = eight_words(
            _mm512_mask_blend_epi64(0xf0, count_sixteen(node_bits + at), count_sixteen(node_bits + at + 16)));
        eight_words within = counts + (counts << 16);
        within += within << 32;
        const eight_words sums = running_sums(within >> 48);
        eight_words base = earlier + sums - (within >> 48);
        base |= base << 16;
        _mm512_storeu_si512(before + at, _mm512_add_epi16(__m512i(within << 16), __m512i(base | base << 32)));
        earlier += last_in_all(sums);
    }
}

/// Eight walkers nearly always lie within 16 words. Then two permutations stand in for the slow gathers.
[[gnu::always_inline]] WIDE_CPU inline void split_eight(const u64* node_bits, const u16* before,
                                                        span<const walker> some, walker*& left, walker*& right) {
    const auto valid = static_cast<__mmask8>(first_lanes(some.size()));
    const auto walkers = eight_words(_mm512_maskz_loadu_epi64(valid, some.data()));
    const eight_words places = walkers & 0xffff;
    const size_t first_word = static_cast<u16>(some[0]) / 64, last_word = static_cast<u16>(some[some.size() - 1]) / 64;
    eight_words words, counts;
    if (__builtin_expect(last_word - first_word < 16, 1)) {
        const auto indexes = __m512i((places >> 6) - first_word);
        words = eight_words(
            _mm512_permutex2var_epi64(load(node_bits + first_word), indexes, load(node_bits + first_word + 8)));
        const __m256i sixteen = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(before + first_word));
        counts = eight_words(_mm512_maskz_permutexvar_epi16(0x11111111, indexes, _mm512_castsi256_si512(sixteen)));
    } else {
        words = eight_words(_mm512_i64gather_epi64(__m512i(places >> 6), node_bits, sizeof *node_bits));
        counts = eight_words(_mm512_i64gather_epi64(__m512i(places >> 6), before, sizeof *before)) & 0xffff;
    }
    const eight_words up_to_place = words << (~walkers & 63);
    const eight_words ones = counts + eight_words(_mm512_popcnt_epi64(__m512i(up_to_place)));
    const auto goes_right = static_cast<__mmask8>(_mm512_movepi64_mask(__m512i(up_to_place)) & valid);
    const auto goes_left = static_cast<__mmask8>(~goes_right);
    const auto on_left = __m512i(walkers - ones), on_right = __m512i(walkers - places + ones - 1);
    _mm512_mask_storeu_epi64(left, valid, _mm512_mask_compress_epi64(on_left, goes_left, on_left));
    _mm512_mask_storeu_epi64(right, valid, _mm512_mask_compress_epi64(on_right, goes_right, on_right));
    left += some.size() - popcount(goes_right);
    right += popcount(goes_right);
}

WIDE_CPU size_t split_walkers(const u64* node_bits, const u16* before, span<walker> in, walker* right) {
    walker* left = in.data();
    size_t at = 0;
    for (; at + 8 < in.size(); at += 8) split_eight(node_bits, before, in.subspan(at, 8), left, right);
    split_eight(node_bits, before, in.subspan(at), left, right);
    return static_cast<size_t>(left - in.data());
}

/// 64 elements of an array of a run table, in two vectors.
struct run_window {
    WIDE_CPU run_window(const u16* from, u64 valid)
        : low(_mm512_mask_loadu_epi16(all_bytes(255), static_cast<__mmask32>(valid), from)),
          high(_mm512_mask_loadu_epi16(all_bytes(255), static_cast<__mmask32>(valid >> 32), from + 32)) {}
    WIDE_CPU __m512i operator[](__m512i indexes) const { return _mm512_permutex2var_epi16(low, indexes, high); }

    __m512i low, high;
};

constexpr size_t prefetched_runs = 256;

[[gnu::always_inline]] inline void prefetch_window(const run_table& runs, size_t run) {
    for (const size_t half : {run, run + 32}) {
        __builtin_prefetch(runs.lasts + half);
        __builtin_prefetch(runs.others + half);
    }
    __builtin_prefetch(runs.leaves + run);
}

/// Merges vectors of 32 places with windows of 64 runs, from the window at `run` on, as `find_runs` of vector_loops.hpp
/// does. Returns the window that it has come to.
WIDE_CPU size_t find_runs(const run_table& runs, size_t run, span<const u16> places, u16* others, u8* leaves) {
    __m512i found_others = _mm512_setzero_si512(), found_leaves = found_others;
    __mmask32 is_open = ~0U;
    for (size_t at = 0; at < places.size();) {
        prefetch_window(runs, run + prefetched_runs);
        const u64 valid = first_lanes(runs.runs - run);
        const run_window lasts(runs.lasts + run, valid);
        const __m512i own = load(&places[at]);
        __m512i index = _mm512_setzero_si512();
#pragma GCC unroll 6
        for (short step = 32; step > 0; step /= 2) {
            const __m512i probed = index | _mm512_set1_epi16(static_cast<short>(step - 1));
            index = _mm512_mask_add_epi16(index, _mm512_cmpgt_epu16_mask(own, lasts[probed]), index,
                                          _mm512_set1_epi16(step));
        }
        found_others = _mm512_mask_mov_epi16(found_others, is_open, run_window(runs.others + run, valid)[index]);
        found_leaves =
            _mm512_mask_mov_epi16(found_leaves, is_open, _mm512_permutexvar_epi8(index, load(runs.leaves + run)));
        _mm512_storeu_si512(others + at, found_others);
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(leaves + at), _mm512_cvtepi16_epi8(found_leaves));

        const u16 last = runs.lasts[std::min(run + 64, runs.runs) - 1];
        const u32 goes_on = places[at + 31] > last ? 1 : 0;
        is_open = _mm512_cmpgt_epu16_mask(own, _mm512_set1_epi16(static_cast<short>(last))) | (goes_on - 1);
        run += size_t{64} * goes_on;
        at += size_t{32} * (1 - goes_on);
    }
    return run;
}

/// Moves up to 64 walkers by their `others`, and appends them to their leaves, one leaf after another.
WIDE_CPU void append_by_leaf(span<const walker> some, const u16* others, const u8* leaves, walker** ends) {
    const u64 valid = first_lanes(some.size());
    std::array<eight_words, 8> moved;
#pragma GCC unroll 8
    for (size_t i = 0; i < moved.size(); ++i) {
        const __m128i eight = _mm_loadu_si128(reinterpret_cast<const __m128i*>(others + 8 * i));
        moved[i] = eight_words(_mm512_maskz_loadu_epi64(static_cast<__mmask8>(valid >> 8 * i), some.data() + 8 * i)) -
                   eight_words(_mm512_cvtepu16_epi64(eight));
    }
    for (u64 rest = valid; rest != 0;) {
        const u8 leaf = leaves[lowest_one(rest)];
        const u64 chosen = _mm512_mask_cmpeq_epi8_mask(valid, load(leaves), all_bytes(leaf));
        rest &= ~chosen;
        walker* end = ends[leaf];
#pragma GCC unroll 8
        for (size_t i = 0; i < moved.size(); ++i) {
            const auto set = static_cast<__mmask8>(chosen >> 8 * i);
            const auto count = static_cast<unsigned>(popcount(set));
            _mm512_mask_storeu_epi64(end, static_cast<__mmask8>(_bzhi_u32(255, count)),
                                     _mm512_mask_compress_epi64(__m512i(moved[i]), set, __m512i(moved[i])));
            end += count;
        }
        ends[leaf] = end;
    }
}

WIDE_CPU void merge_walkers(const run_table& table, span<const walker> walkers, walker** ends) {
    constexpr size_t batch_walkers = 512, most_vector_leaves = 8;
    const run_table runs = table;
    // A search costs about as much as a step of the merge.
    if (walkers.size() < runs.runs / 64) return plain_kernels()->merge_walkers(runs, walkers, ends);
    size_t run = loops::run_at(runs, place_of(walkers[0]));
    for (size_t ahead = 0; ahead < prefetched_runs; ahead += 64) prefetch_window(runs, run + ahead);
    alignas(64) std::array<u16, batch_walkers + 32> places, others;
    alignas(64) std::array<u8, batch_walkers> leaves;
    for (size_t first = 0; first < walkers.size(); first += batch_walkers) {
        const span<const walker> batch = walkers.subspan(first, std::min(batch_walkers, walkers.size() - first));
        const size_t count = batch.size();
        for (size_t i = 0; i < count; ++i) places[i] = static_cast<u16>(batch[i]);
        std::fill_n(&places[count], 32, places[count - 1]);
        run = find_runs(runs, run, {places.data(), round_up(count, 32)}, others.data(), leaves.data());
        if (runs.symbols > most_vector_leaves) {
            for (size_t i = 0; i < count; ++i) *ends[leaves[i]]++ = batch[i] - others[i];
            continue;
        }
        for (size_t at = 0; at < count; at += 64)
            append_by_leaf(batch.subspan(at, std::min<size_t>(64, count - at)), &others[at], &leaves[at], ends);
    }
}

/// For each size of a record, where the bytes of eight records come from, to pack them and to unpack them.
struct record_orders {
    std::array<u8, 64> pack, unpack;
};
constexpr auto orders_by_size = [] {
    std::array<record_orders, 9> all{};
    for (size_t size = 1; size < all.size(); ++size) {
        for (size_t i = 0; i < 64; ++i) {
            all[size].pack[i] = static_cast<u8>(i / size * 8 + i % size);
            all[size].unpack[i] = static_cast<u8>(i / 8 * size + i % 8);
        }
    }
    return all;
}();

WIDE_CPU size_t store_walkers(span<const walker> in, u64 before, walker_format format, u8* out) {
    const __m512i order = load(orders_by_size[format.bytes].pack.data());
    const eight_words gap_mask = all_words(format.gap_mask()), gap_bits = all_words(format.gap_bits);
    eight_words earlier = all_words(before);
    for (size_t at = 0; at < in.size(); at += 8, out += size_t{8} * format.bytes) {
        const auto valid = static_cast<__mmask8>(first_lanes(in.size() - at));
        const auto walkers = eight_words(_mm512_maskz_loadu_epi64(valid, &in[at]));
        const eight_words places = walkers & low_mask(place_bits);
        const eight_words gaps = places - eight_words(_mm512_alignr_epi64(__m512i(places), __m512i(earlier), 7));
        _mm512_storeu_si512(out, _mm512_permutexvar_epi8(order, __m512i(walkers >> place_bits << gap_bits | gaps)));
        const u64 too_far = _mm512_mask_cmpge_epu64_mask(valid, __m512i(gaps), __m512i(gap_mask));
        if (too_far != 0) return at + lowest_one(too_far);
        earlier = places;
    }
    return in.size();
}

WIDE_CPU size_t load_walkers(const u8* in, size_t count, u64 before, u64 end_place, walker_format format, walker* out) {
    const __m512i order = load(orders_by_size[format.bytes].unpack.data());
    const eight_words gap_mask = all_words(format.gap_mask()), gap_bits = all_words(format.gap_bits);
    const eight_words record_mask = all_words(format.record_mask()), end = all_words(end_place);
    eight_words earlier = all_words(before);
    for (size_t at = 0; at < count; at += 8, in += size_t{8} * format.bytes) {
        const eight_words records = eight_words(_mm512_permutexvar_epi8(order, load(in))) & record_mask;
        const eight_words gaps = records & gap_mask, sums = running_sums(gaps), places = earlier + sums;
        _mm512_storeu_si512(out + at, __m512i(records >> gap_bits << place_bits | places));
        const u64 stops = _mm512_cmpeq_epu64_mask(__m512i(gaps), __m512i(gap_mask)) |
                          _mm512_cmpge_epu64_mask(__m512i(places), __m512i(end));
        if (stops != 0) return std::min(at + lowest_one(stops), count);
        earlier += last_in_all(sums);
    }
    return count;
}

WIDE_CPU size_t squeeze(span<const u64> words, u8* map, u8* kept) {
    u8* next = kept;
    u64 last_bit = 0, forced = 1;
    for (size_t at = 0; at < words.size(); at += 8, forced = 0) {
        const u64 valid = first_lanes(8 * (words.size() - at));
        const __m512i some = _mm512_maskz_loadu_epi8(valid, &words[at]);
        const u64 last_bits = _mm512_movepi8_mask(some);
        const u64 set = _mm512_mask_cmpneq_epi8_mask(valid, some, _mm512_movm_epi8(2 * last_bits + last_bit)) | forced;
        store_word(map + at, set);
        store_chosen(some, set, next);
        last_bit = last_bits >> 63;
    }
    return static_cast<size_t>(next - kept);
}

/// Up to eight words. Returns the bytes that it has taken.
[[gnu::always_inline]] WIDE_CPU inline size_t unsqueeze_eight(const u8* map, const u8* kept, u64 valid, u64* words) {
    const u64 set = load_word(map) & valid;
    const __m512i some = load(kept), placed = _mm512_mask_expand_epi8(some, set, some);
    const u64 zeros = ~set + 2 * (_mm512_movepi8_mask(placed) & set) + (kept[-1] >> 7);
    _mm512_mask_storeu_epi8(words, valid, _mm512_mask_blend_epi8(set, _mm512_movm_epi8(~zeros), placed));
    return popcount(set);
}

WIDE_CPU size_t unsqueeze(const u8* map, const u8* kept, span<u64> words) {
    const u8* next = kept;
    size_t at = 0;
    for (; at + 8 < words.size(); at += 8) next += unsqueeze_eight(map + at, next, ~u64{0}, &words[at]);
    next += unsqueeze_eight(map + at, next, first_lanes(8 * (words.size() - at)), &words[at]);
    return static_cast<size_t>(next - kept);
}

WIDE_CPU u64 count_all_ones(span<const u64> words) {
    __m512i sums = _mm512_setzero_si512();
    for (size_t at = 0; at < words.size(); at += 8) {
        const auto valid = static_cast<__mmask8>(first_lanes(words.size() - at));
        sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(_mm512_maskz_loadu_epi64(valid, &words[at])));
    }
    return sum_of(eight_words(sums));
}

WIDE_CPU u64 hash_walkers(span<const walker> walkers, u64 seed) {
    __m512i sums = _mm512_setzero_si512();
    for (size_t at = 0; at < walkers.size(); at += 8) {
        const auto valid = static_cast<__mmask8>(first_lanes(walkers.size() - at));
        eight_words hashes = (eight_words(_mm512_maskz_loadu_epi64(valid, &walkers[at])) >> place_bits) + seed;
        mix_in_place(hashes);
        sums = _mm512_mask_add_epi64(sums, valid, sums, __m512i(hashes));
    }
    return sum_of(eight_words(sums));
}

WIDE_CPU void or_plane(span<const u64> plane, u8 value, u8* out) {
    for (const u64 word : plane) {
        _mm512_storeu_si512(out, _mm512_or_si512(load(out), _mm512_maskz_mov_epi8(word, all_bytes(value))));
        out += 64;
    }
}

kernels make_table() {
    kernels table = *bmi2_kernels();
    table.name = "avx512";
    table.count_symbols = count_symbols;
    table.map_symbols = map_symbols;
    table.split_symbols = split_symbols;
    table.count_before = count_before;
    table.split_walkers = split_walkers;
    table.merge_walkers = merge_walkers;
    table.store_walkers = store_walkers;
    table.load_walkers = load_walkers;
    table.squeeze = squeeze;
    table.unsqueeze = unsqueeze;
    table.count_ones = count_all_ones;
    table.hash_walkers = hash_walkers;
    table.or_plane = or_plane;
    return table;
}

}  // namespace

const kernels* avx512_kernels() {
    if (!this_cpu().avx512) return nullptr;
    static const kernels table = make_table();
    return &table;
}

}  // namespace plcp_em::lf

#else

const plcp_em::lf::kernels* plcp_em::lf::avx512_kernels() {
    return nullptr;
}

#endif
