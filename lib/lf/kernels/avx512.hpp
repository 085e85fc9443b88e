// For the kernels that use AVX-512, on x86-64 only.
// Only functions marked WIDE_CPU use these instructions, so the library needs no -march flag.
#pragma once

// GCC 12's own header sets off these warnings (GCC bug 105593).
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>

#define WIDE_CPU                                                                                     \
    __attribute__((                                                                                  \
        target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi,bmi2," \
               "popcnt")))

namespace plcp_em::lf {

/// Whether this CPU runs a WIDE_CPU function.
inline bool has_avx512() {
    return __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
           __builtin_cpu_supports("avx512vpopcntdq");
}

}  // namespace plcp_em::lf
