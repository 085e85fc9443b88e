// The kernels for vectors of 16 bytes, which every ARM server has, and every x86-64 CPU since about 2011.
#include "lf/kernels/cpu.hpp"
#include "lf/kernels/kernels.hpp"

#if defined(__x86_64__) || defined(__aarch64__)

#ifdef __x86_64__
#define VECTOR_CPU __attribute__((target("ssse3,popcnt")))
#include "lf/kernels/sse.hpp"
#else
#define VECTOR_CPU
#include <arm_neon.h>

#include "lf/kernels/vector_loops.hpp"
#endif

namespace plcp_em::lf {
namespace {

#ifdef __x86_64__
struct portable_cpu : sse_steps<portable_cpu> {
    using vector = loops::sixteen_bytes;
    using shorts = short __attribute__((vector_size(16)));

    static bool is_present() { return this_cpu().ssse3; }
    static u64 ones_at(u64 positions) { return loops::ones_at(positions); }
    static vector repeat(vector sixteen) { return sixteen; }
    static u64 top_bits(vector some) { return static_cast<u32>(_mm_movemask_epi8(__m128i(some))); }
};
#else
struct portable_cpu {
    using vector = loops::sixteen_bytes;
    using shorts = short __attribute__((vector_size(16)));

    static bool is_present() { return true; }
    static u64 popcount(u64 word) { return static_cast<u64>(__builtin_popcountll(word)); }
    static u64 select(u64 word, u64 skipped) { return select_one(word, skipped); }
    static u64 ones_at(u64 positions) { return loops::ones_at(positions); }
    static vector repeat(vector sixteen) { return sixteen; }
    static vector shuffle(vector table, vector indexes) {
        return vector(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(indexes)));
    }
    static vector interleave_low(vector first, vector second) {
        return vector(vzip1q_u8(uint8x16_t(first), uint8x16_t(second)));
    }
    static vector interleave_high(vector first, vector second) {
        return vector(vzip2q_u8(uint8x16_t(first), uint8x16_t(second)));
    }
    static u64 top_bits(vector some) {
        const uint8x16_t bits = uint8x16_t(some < 0) & uint8x16_t(vdupq_n_u64(0x8040201008040201));
        return vaddv_u8(vget_low_u8(bits)) | u64{vaddv_u8(vget_high_u8(bits))} << 8;
    }
};
#endif

VECTOR_CPU size_t split_walkers(const u64* node_bits, const u16* before, span<walker> walkers, walker* right) {
    walker* left = walkers.data();
    loops::split_walkers<portable_cpu>(node_bits, before, walkers, left, right);
    return static_cast<size_t>(left - walkers.data());
}

kernels make_table() {
    kernels table = loops::vector_kernels<portable_cpu>::table("portable");
    table.split_walkers = split_walkers;
    return table;
}

}  // namespace

const kernels* portable_kernels() {
    static const kernels table = make_table();
    return portable_cpu::is_present() ? &table : nullptr;
}

}  // namespace plcp_em::lf

#else

const plcp_em::lf::kernels* plcp_em::lf::portable_kernels() {
    return nullptr;
}

#endif
