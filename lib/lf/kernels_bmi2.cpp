// The kernels for x86-64 with BMI2 and AVX2, and the choice between kernels.
// Only functions marked FAST_CPU use these instructions, so the library needs no -march flag.
#include "lf/kernel_loops.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#include <immintrin.h>

#define FAST_CPU __attribute__((target("avx2,bmi,bmi2,popcnt")))

namespace plcp_em::lf {
namespace {

struct bmi2_cpu {
    FAST_CPU static u64 popcount(u64 word) { return static_cast<u64>(_mm_popcnt_u64(word)); }
    FAST_CPU static mark_word extract(mark_word word, u64 mask) {
        return {_pext_u64(word.marks, mask), _pext_u64(word.followed, mask)};
    }
};

FAST_CPU void split_symbols(const_bytes symbols, u8 threshold, u64* sides, u8* left, u8* right) {
    const __m256i bound = _mm256_set1_epi8(static_cast<char>(threshold));
    const size_t whole = symbols.size() / 64 * 64;
    for (size_t first = 0; first < whole; first += 32) {
        const u8* in = symbols.data() + first;
        const __m256i values = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in));
        const __m256i goes_right = _mm256_cmpeq_epi8(_mm256_max_epu8(values, bound), values);
        const int bits = _mm256_movemask_epi8(goes_right);
        std::memcpy(reinterpret_cast<u8*>(sides) + first / 8, &bits, sizeof bits);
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
    portable_kernels().split_symbols(symbols.subspan(whole), threshold, sides + whole / 64, left, right);
}

FAST_CPU loose_marks split_marks(const u64* sides, size_t ranks, const mark_word* in, mark_word* left,
                                 mark_word* right) {
    return loops::split_marks<bmi2_cpu>(sides, ranks, in, left, right);
}

FAST_CPU void count_before(span<const u64> words, u16* before) {
    loops::count_before<bmi2_cpu>(words, before);
}

FAST_CPU size_t split_walkers(const u64* sides, const u16* before, span<const walker> in, walker* out) {
    return loops::split_walkers<bmi2_cpu>(sides, before, in, out);
}

FAST_CPU u64 count_all_ones(span<const u64> words) {
    return loops::count_ones<bmi2_cpu>(words);
}

/// Spreads 32 bits over the odd bits of a word, and keeps the even bit below each one that is active.
FAST_CPU size_t insert_zeros(const_bytes unary_words, const u64* active, insertion_state& state, u64* out) {
    constexpr u64 odd = 0xaaaaaaaaaaaaaaaa;
    loops::bit_appender appender(state, out);
    u64 entries = state.entries;
    for (size_t at = 0; at < unary_words.size(); at += 4) {
        u32 half = 0;
        std::memcpy(&half, &unary_words[at], sizeof half);
        const u64 spread = _pdep_u64(half, odd);
        const u64 chosen = load_word(reinterpret_cast<const u8*>(active) + entries / 8) >> entries % 8;
        const u64 kept = _pdep_u64(chosen, spread >> 1) | odd;
        appender.append(_pext_u64(spread, kept), bmi2_cpu::popcount(kept));
        entries += bmi2_cpu::popcount(half);
    }
    state.entries = entries;
    return appender.finish(state);
}

/// AMD before Zen 3 (family 19h), and Hygon, run pext in microcode, slower than the portable tables.
bool pext_is_slow() {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    if (__builtin_cpu_is("intel") || __get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0) return false;
    const unsigned family = (eax >> 8 & 0xf) + (eax >> 20 & 0xff);
    return family >= 0x15 && family < 0x19;
}

}  // namespace

const kernels* bmi2_kernels() {
    static constexpr kernels table{"bmi2",        split_symbols,  split_marks, count_before,
                                   split_walkers, count_all_ones, insert_zeros};
    const bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    return supported ? &table : nullptr;
}

const kernels& best_kernels() {
    static const kernels& best = bmi2_kernels() != nullptr && !pext_is_slow() ? *bmi2_kernels() : portable_kernels();
    return best;
}

}  // namespace plcp_em::lf

#else

namespace plcp_em::lf {

const kernels* bmi2_kernels() {
    return nullptr;
}

const kernels& best_kernels() {
    return portable_kernels();
}

}  // namespace plcp_em::lf

#endif
