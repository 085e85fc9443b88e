// For the kernels that use AVX-512, on x86-64 only.
// Only functions marked WIDE_CPU use these instructions, so the library needs no -march flag.
#pragma once

// GCC 12's own header sets off these warnings (GCC bug 105593).
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>

#include "lf/kernels/cpu.hpp"

#define WIDE_CPU                                                                                     \
    __attribute__((                                                                                  \
        target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi,bmi2," \
               "popcnt")))
