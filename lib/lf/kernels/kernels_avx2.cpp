// The kernels for x86-64 with AVX2. Only functions marked VECTOR_CPU use it, so the library needs no -march flag.
#include "lf/kernels/cpu.hpp"
#include "lf/kernels/kernels.hpp"

#ifdef __x86_64__
#define VECTOR_CPU __attribute__((target("avx2,bmi,popcnt")))
#include "lf/kernels/sse.hpp"

namespace plcp_em::lf {
namespace {

using four_words = u64 __attribute__((vector_size(32)));

struct avx2_cpu : sse_steps<avx2_cpu> {
    using vector = signed char __attribute__((vector_size(32)));
    using shorts = short __attribute__((vector_size(32)));
    using sse_steps::shuffle;

    VECTOR_CPU static u64 top_bits(vector some) { return static_cast<u32>(_mm256_movemask_epi8(__m256i(some))); }
    VECTOR_CPU static vector repeat(sixteen_bytes sixteen) {
        return vector(_mm256_broadcastsi128_si256(__m128i(sixteen)));
    }
    VECTOR_CPU static vector shuffle(vector table, vector indexes) {
        return vector(_mm256_shuffle_epi8(__m256i(table), __m256i(indexes)));
    }
    VECTOR_CPU static u64 ones_at(u64 positions) {
        const __m128i eight = _mm_cvtsi64_si128(static_cast<long long>(positions));
        const __m256i one = _mm256_set1_epi64x(1);
        const __m256i four = _mm256_sllv_epi64(one, _mm256_cvtepu8_epi64(eight)) |
                             _mm256_sllv_epi64(one, _mm256_cvtepu8_epi64(_mm_srli_epi64(eight, 32)));
        const __m128i two = _mm256_castsi256_si128(four) | _mm256_extracti128_si256(four, 1);
        return static_cast<u64>(_mm_cvtsi128_si64(two | _mm_unpackhi_epi64(two, two)));
    }
};

/// For each set of four walkers, the permutation that puts them first.
constexpr auto walker_orders = [] {
    std::array<std::array<u32, 8>, 16> orders{};
    for (size_t set = 0; set < orders.size(); ++set) {
        size_t to = 0;
        for (u32 half = 0; half < 8; ++half) {
            if ((set >> half / 2 & 1) != 0) orders[set][to++] = half;
        }
    }
    return orders;
}();

template <class T>
VECTOR_CPU __m256i load(const T* at) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
}

/// Lane i from `lane(i)`, which fills all lanes. Faster than a gather instruction.
template <class t_lane>
VECTOR_CPU four_words gather(t_lane lane) {
    return four_words(_mm256_blend_epi32(_mm256_blend_epi32(lane(0), lane(1), 0x0c),
                                         _mm256_blend_epi32(lane(2), lane(3), 0xc0), 0xf0));
}

VECTOR_CPU four_words popcount(four_words words) {
    const __m256i table = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    constexpr u64 nibbles = 0x0f0f0f0f0f0f0f0f;
    const __m256i counts = _mm256_add_epi8(_mm256_shuffle_epi8(table, __m256i(words & nibbles)),
                                           _mm256_shuffle_epi8(table, __m256i(words >> 4 & nibbles)));
    return four_words(_mm256_sad_epu8(counts, _mm256_setzero_si256()));
}

VECTOR_CPU void store_chosen(four_words walkers, unsigned set, walker*& to) {
    const __m256i ordered = _mm256_permutevar8x32_epi32(__m256i(walkers), load(walker_orders[set].data()));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), ordered);
    to += avx2_cpu::popcount(set);
}

VECTOR_CPU size_t split_walkers(const u64* node_bits, const u16* before, span<walker> in, walker* right) {
    walker* left = in.data();
    const size_t whole = in.size() / 4 * 4;
    for (const walker* four = in.begin(); four != in.begin() + whole; four += 4) {
        const auto word_of = [four](size_t i) { return size_t{static_cast<u16>(four[i])} / 64; };
        const four_words words = gather(
            [&](size_t i) VECTOR_CPU { return _mm256_set1_epi64x(static_cast<long long>(node_bits[word_of(i)])); });
        const four_words counts = gather([&](size_t i) VECTOR_CPU {
            int pair = 0;
            std::memcpy(&pair, before + word_of(i), sizeof pair);
            return _mm256_set1_epi32(pair);
        });
        const auto walkers = four_words(load(four));
        const four_words up_to_place = words << (~walkers & 63);
        const four_words ones = (counts & 0xffff) + popcount(up_to_place);
        const auto set = static_cast<unsigned>(_mm256_movemask_pd(__m256d(up_to_place)));
        store_chosen(walkers - ones, set ^ 15, left);
        store_chosen((walkers & ~u64{0xffff}) + ones - 1, set, right);
    }
    loops::split_walkers<avx2_cpu>(node_bits, before, in.subspan(whole), left, right);
    return static_cast<size_t>(left - in.data());
}

/// For each size of a record, where the bytes of two records come from, to pack them and to unpack them.
struct record_orders {
    std::array<u8, 32> pack, unpack;
};
constexpr auto orders_by_size = [] {
    std::array<record_orders, 9> all{};
    for (size_t size = 1; size < all.size(); ++size) {
        for (size_t i = 0; i < 32; ++i) {
            all[size].pack[i] = static_cast<u8>(i % 16 / size * 8 + i % 16 % size);
            all[size].unpack[i] = static_cast<u8>(i % 8 < size ? i % 16 / 8 * size + i % 8 : 128);
        }
    }
    return all;
}();

VECTOR_CPU four_words all_words(u64 value) {
    return four_words{} + value;
}

/// Whether the top bit of any word is set.
VECTOR_CPU bool has_negative(four_words words) {
    return _mm256_movemask_pd(__m256d(words)) != 0;
}

// These two go four at a time, and leave it to the plain kernel to find just where they must stop.

VECTOR_CPU size_t store_walkers(span<const walker> in, u64 before, walker_format format, u8* out) {
    size_t at = plain_kernels()->store_walkers(in.first(std::min<size_t>(in.size(), 1)), before, format, out);
    if (at == 0) return 0;
    const __m256i order = load(orders_by_size[format.bytes].pack.data());
    const four_words largest_gap = all_words(format.gap_mask() - 1), gap_bits = all_words(format.gap_bits);
    const size_t size = format.bytes;
    for (out += size; at + 4 <= in.size(); at += 4, out += 4 * size) {
        const auto walkers = four_words(load(&in[at]));
        const four_words gaps = (walkers - four_words(load(&in[at - 1]))) & low_mask(place_bits);
        if (has_negative(largest_gap - gaps)) break;
        const __m256i packed = _mm256_shuffle_epi8(__m256i(walkers >> place_bits << gap_bits | gaps), order);
        _mm_storeu_si128(reinterpret_cast<__m128i*>(out), _mm256_castsi256_si128(packed));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(out + 2 * size), _mm256_extracti128_si256(packed, 1));
    }
    return at + plain_kernels()->store_walkers(in.subspan(at), place_of(in[at - 1]), format, out);
}

VECTOR_CPU size_t load_walkers(const u8* in, size_t count, u64 before, u64 end_place, walker_format format,
                               walker* out) {
    const __m256i order = load(orders_by_size[format.bytes].unpack.data());
    const four_words gap_mask = all_words(format.gap_mask()), gap_bits = all_words(format.gap_bits);
    const four_words last_place = all_words(end_place - 1);
    const size_t size = format.bytes;
    four_words earlier = all_words(before);
    size_t at = 0;
    for (; at + 4 <= count; at += 4, in += 4 * size) {
        const auto records = four_words(_mm256_shuffle_epi8(
            _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(in + 2 * size), reinterpret_cast<const __m128i*>(in)),
            order));
        const four_words gaps = records & gap_mask, twos = gaps + four_words(_mm256_slli_si256(__m256i(gaps), 8));
        const four_words sums =
            twos + (four_words(_mm256_permute4x64_epi64(__m256i(twos), 0x55)) & four_words{0, 0, ~u64{0}, ~u64{0}});
        const four_words places = earlier + sums;
        if (has_negative(four_words(gaps == gap_mask) | (last_place - places))) break;
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + at), __m256i(records >> gap_bits << place_bits | places));
        earlier += four_words(_mm256_permute4x64_epi64(__m256i(sums), 0xff));
    }
    return at + plain_kernels()->load_walkers(in, count - at, earlier[0], end_place, format, out + at);
}

VECTOR_CPU u64 hash_walkers(span<const walker> walkers, u64 seed) {
    four_words sums{};
    const size_t whole = walkers.size() / 4 * 4;
    for (size_t at = 0; at < whole; at += 4) {
        four_words hashes = (four_words(load(&walkers[at])) >> place_bits) + seed;
        mix_in_place(hashes);
        sums += hashes;
    }
    return sums[0] + sums[1] + sums[2] + sums[3] + plain_kernels()->hash_walkers(walkers.subspan(whole), seed);
}

VECTOR_CPU void or_plane(span<const u64> plane, u8 value, u8* out) {
    const auto spread = __m256i(four_words{0, 1, 2, 3} * 0x0101010101010101),
               bits = __m256i(all_words(0x8040201008040201));
    const __m256i values = _mm256_set1_epi8(static_cast<char>(value));
    for (size_t i = 0; i < plane.size(); ++i) {
        for (size_t half = 0; half < 2 && plane[i] != 0; ++half) {
            const __m256i own = _mm256_shuffle_epi8(_mm256_set1_epi32(static_cast<int>(plane[i] >> 32 * half)), spread);
            u8* const at = out + 64 * i + 32 * half;
            _mm256_storeu_si256(reinterpret_cast<__m256i*>(at),
                                load(at) | (_mm256_cmpeq_epi8(own & bits, bits) & values));
        }
    }
}

kernels make_table() {
    kernels table = loops::vector_kernels<avx2_cpu>::table("avx2");
    table.split_walkers = split_walkers;
    table.store_walkers = store_walkers;
    table.load_walkers = load_walkers;
    table.hash_walkers = hash_walkers;
    table.or_plane = or_plane;
    return table;
}

}  // namespace

const kernels* avx2_kernels() {
    static const kernels table = make_table();
    return this_cpu().avx2 ? &table : nullptr;
}

}  // namespace plcp_em::lf

#else

const plcp_em::lf::kernels* plcp_em::lf::avx2_kernels() {
    return nullptr;
}

#endif
