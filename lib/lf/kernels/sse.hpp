// The steps on 16 bytes that vector_loops.hpp needs, for x86-64 with SSSE3 and POPCNT.
#pragma once

#include <immintrin.h>

#include "lf/kernels/vector_loops.hpp"

namespace plcp_em::lf {

/// `t_cpu` is the class that derives from it, so that each is compiled for its own CPU.
template <class t_cpu>
struct sse_steps {
    using sixteen_bytes = loops::sixteen_bytes;

    VECTOR_CPU static u64 popcount(u64 word) { return static_cast<u64>(_mm_popcnt_u64(word)); }
    VECTOR_CPU static u64 select(u64 word, u64 skipped) { return select_one(word, skipped); }
    VECTOR_CPU static sixteen_bytes shuffle(sixteen_bytes table, sixteen_bytes indexes) {
        return sixteen_bytes(_mm_shuffle_epi8(__m128i(table), __m128i(indexes)));
    }
    VECTOR_CPU static sixteen_bytes interleave_low(sixteen_bytes first, sixteen_bytes second) {
        return sixteen_bytes(_mm_unpacklo_epi8(__m128i(first), __m128i(second)));
    }
    VECTOR_CPU static sixteen_bytes interleave_high(sixteen_bytes first, sixteen_bytes second) {
        return sixteen_bytes(_mm_unpackhi_epi8(__m128i(first), __m128i(second)));
    }
};

}  // namespace plcp_em::lf
