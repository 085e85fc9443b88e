// The kernels for x86-64 with BMI2 and AVX2.
// Only functions marked FAST_CPU use these instructions, so the library needs no -march flag.
#include "lf/kernels/kernel_loops.hpp"

#ifdef __x86_64__
#include <immintrin.h>

#include <array>

#define FAST_CPU __attribute__((target("avx2,bmi,bmi2,popcnt")))

namespace plcp_em::lf {
namespace {

struct bmi2_cpu {
    FAST_CPU static u64 popcount(u64 word) { return static_cast<u64>(_mm_popcnt_u64(word)); }
    FAST_CPU static u64 count_bytes(u64 set) { return popcount(set); }
    FAST_CPU static u64 extract_bytes(u64 word, u64 set) { return _pext_u64(word, loops::byte_masks[set]); }
    FAST_CPU static u64 deposit_bytes(u64 word, u64 set) { return _pdep_u64(word, loops::byte_masks[set]); }
    FAST_CPU static u64 select(u64 word, u64 skipped) { return _tzcnt_u64(_pdep_u64(u64{1} << skipped, word)); }
    FAST_CPU static u64 ones_at(u64 positions) {
        const __m128i eight = _mm_cvtsi64_si128(static_cast<long long>(positions));
        const __m256i one = _mm256_set1_epi64x(1);
        const __m256i four = _mm256_sllv_epi64(one, _mm256_cvtepu8_epi64(eight)) |
                             _mm256_sllv_epi64(one, _mm256_cvtepu8_epi64(_mm_srli_epi64(eight, 32)));
        const __m128i two = _mm256_castsi256_si128(four) | _mm256_extracti128_si256(four, 1);
        return static_cast<u64>(_mm_cvtsi128_si64(two | _mm_unpackhi_epi64(two, two)));
    }
};

using four_words = u64 __attribute__((vector_size(32)));

/// Both planes of both sides in one register: the left side's open words below, the right side's above.
/// The sides together gain 64 bits a step. So their open words hold 64 bits together, and just one of them fills
/// up.
class plane_splitter {
  public:
    FAST_CPU plane_splitter(mark_word* left, mark_word* right) : left_(left), right_(right - 1) {}

    FAST_CPU void split(mark_word word, u64 node_bits) {
        const u64 left_side = ~node_bits;
        const four_words bits{_pext_u64(word.marks, left_side), _pext_u64(word.followed, left_side),
                              _pext_u64(word.marks, node_bits), _pext_u64(word.followed, node_bits)};
        const four_words filled = shifts.entries[left_bits_];
        open_ |= four_words(_mm256_sllv_epi64(__m256i(bits), __m256i(filled)));
        finish();
        left_bits_ += bmi2_cpu::popcount(left_side);
        const u64 left_is_full = left_bits_ / 64;
        left_bits_ %= 64;
        left_ += left_is_full;
        right_ += 1 - left_is_full;
        open_ = (open_ & kept[left_is_full]) | four_words(_mm256_srlv_epi64(__m256i(bits), __m256i(64 - filled)));
    }
    FAST_CPU void finish() const {
        _mm256_storeu2_m128i(reinterpret_cast<__m128i*>(right_), reinterpret_cast<__m128i*>(left_), __m256i(open_));
    }

  private:
    struct shift_table {
        four_words entries[64];
        constexpr shift_table() : entries() {
            for (u64 bits = 0; bits < 64; ++bits) entries[bits] = four_words{bits, bits, 64 - bits, 64 - bits};
        }
    };
    static const shift_table shifts;
    static constexpr four_words kept[2] = {{~u64{0}, ~u64{0}, 0, 0}, {0, 0, ~u64{0}, ~u64{0}}};

    mark_word *left_, *right_;
    u64 left_bits_ = 0;
    four_words open_{};
};
constexpr plane_splitter::shift_table plane_splitter::shifts;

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
FAST_CPU __m256i load(const T* at) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
}

/// Lane i from `lane(i)`, which fills all lanes. Faster than a gather instruction.
template <class t_lane>
FAST_CPU four_words gather(t_lane lane) {
    return four_words(_mm256_blend_epi32(_mm256_blend_epi32(lane(0), lane(1), 0x0c),
                                         _mm256_blend_epi32(lane(2), lane(3), 0xc0), 0xf0));
}

FAST_CPU four_words popcount(four_words words) {
    const __m256i table = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    constexpr u64 nibbles = 0x0f0f0f0f0f0f0f0f;
    const __m256i counts = _mm256_add_epi8(_mm256_shuffle_epi8(table, __m256i(words & nibbles)),
                                           _mm256_shuffle_epi8(table, __m256i(words >> 4 & nibbles)));
    return four_words(_mm256_sad_epu8(counts, _mm256_setzero_si256()));
}

FAST_CPU void split_symbols(const_bytes symbols, u8 threshold, u64* node_bits, u8* left, u8* right) {
    const __m256i bound = _mm256_set1_epi8(static_cast<char>(threshold));
    const size_t whole = symbols.size() / 64 * 64;
    for (size_t first = 0; first < whole; first += 32) {
        const u8* in = symbols.data() + first;
        const __m256i values = load(in);
        const __m256i goes_right = _mm256_cmpeq_epi8(_mm256_max_epu8(values, bound), values);
        const int bits = _mm256_movemask_epi8(goes_right);
        std::memcpy(reinterpret_cast<u8*>(node_bits) + first / 8, &bits, sizeof bits);
        alignas(32) u64 masks[4];
        _mm256_store_si256(reinterpret_cast<__m256i*>(masks), goes_right);
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; ++i) {
            const u64 eight = load_word(in + 8 * i), count = bmi2_cpu::popcount(masks[i]) / 8;
            store_word(left, _pext_u64(eight, ~masks[i]));
            store_word(right, _pext_u64(eight, masks[i]));
            left += 8 - count;
            right += count;
        }
    }
    portable_kernels().split_symbols(symbols.subspan(whole), threshold, node_bits + whole / 64, left, right);
}

FAST_CPU loose_marks split_marks(const u64* node_bits, size_t ranks, const mark_word* in, mark_word* left,
                                 mark_word* right) {
    return loops::split_marks<plane_splitter>(node_bits, ranks, in, left, right);
}

FAST_CPU void store_chosen(four_words walkers, unsigned set, walker*& to) {
    const __m256i ordered = _mm256_permutevar8x32_epi32(__m256i(walkers), load(walker_orders[set].data()));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), ordered);
    to += bmi2_cpu::popcount(set);
}

FAST_CPU size_t split_walkers(const u64* node_bits, u16* before, span<walker> in, walker* right) {
    loops::count_before<bmi2_cpu>(node_bits, in, before);
    walker* left = in.data();
    const size_t whole = in.size() / 4 * 4;
    for (const walker* four = in.begin(); four != in.begin() + whole; four += 4) {
        const auto word_of = [four](size_t i) { return size_t{static_cast<u16>(four[i])} / 64; };
        const four_words words = gather(
            [&](size_t i) FAST_CPU { return _mm256_set1_epi64x(static_cast<long long>(node_bits[word_of(i)])); });
        const four_words counts = gather([&](size_t i) FAST_CPU {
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
    loops::split_walkers<bmi2_cpu>(node_bits, before, in.subspan(whole), left, right);
    return static_cast<size_t>(left - in.data());
}

FAST_CPU size_t squeeze(span<const u64> words, u8* map, u8* kept) {
    return loops::squeeze<bmi2_cpu>(words, map, kept);
}

FAST_CPU size_t unsqueeze(const u8* map, const u8* kept, span<u64> words) {
    return loops::unsqueeze<bmi2_cpu>(map, kept, words);
}

FAST_CPU u64 count_all_ones(span<const u64> words) {
    return loops::count_ones<bmi2_cpu>(words);
}

FAST_CPU size_t select_every(span<const u64> words, u64 stride, u64& skipped, u32* found) {
    return loops::select_every<bmi2_cpu>(words, stride, skipped, found);
}

FAST_CPU size_t encode_unary(const_bytes values, unary_state& state, u64* out) {
    return loops::encode_unary<bmi2_cpu>(values, state, out);
}

kernels make_table() {
    kernels table = portable_kernels();
    table.name = "bmi2";
    table.split_symbols = split_symbols;
    table.split_marks = split_marks;
    table.split_walkers = split_walkers;
    table.squeeze = squeeze;
    table.unsqueeze = unsqueeze;
    table.count_ones = count_all_ones;
    table.select_every = select_every;
    table.encode_unary = encode_unary;
    return table;
}

}  // namespace

const kernels* bmi2_kernels() {
    static const kernels table = make_table();
    const bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    return supported ? &table : nullptr;
}

}  // namespace plcp_em::lf

#else

const plcp_em::lf::kernels* plcp_em::lf::bmi2_kernels() {
    return nullptr;
}

#endif
