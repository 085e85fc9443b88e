// What the CPU can run. Every choice of a kernel starts here.
#pragma once

#include "io/bits.hpp"

namespace plcp_em::lf {

/// Each class includes the one before it. All are false on other CPUs than x86-64.
struct cpu_features {
    bool ssse3 = false;  ///< With POPCNT.
    bool avx2 = false;   ///< With BMI1.
    bool bmi2 = false;
    bool avx512 = false;  ///< F, BW, DQ, VL, VBMI, VBMI2 and VPOPCNTDQ.
    bool has_slow_pext = false;
};

/// The registers that tell those.
struct cpuid_answers {
    u32 leaf_1_eax = 0, leaf_1_ecx = 0, leaf_7_ebx = 0, leaf_7_ecx = 0;
    u32 saved_registers = 0;  ///< XCR0: the vector registers that the operating system saves.
};

/// The vendor does not count. GCC 12's `__builtin_cpu_supports` denies all features to Hygon and Zhaoxin.
cpu_features features_of(const cpuid_answers& cpu);

const cpu_features& this_cpu();

}  // namespace plcp_em::lf
