#include "lf/kernels/cpu.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include <initializer_list>

namespace plcp_em::lf {
namespace {

// The numbers of the bits, from the description of CPUID in Intel's manual.
enum leaf_1_ecx_bit { ssse3_bit = 9, popcnt_bit = 23, osxsave_bit = 27, avx_bit = 28 };
enum leaf_7_ebx_bit { bmi1_bit = 3, avx2_bit = 5, bmi2_bit = 8, f_bit = 16, dq_bit = 17, bw_bit = 30, vl_bit = 31 };
enum leaf_7_ecx_bit { vbmi_bit = 1, vbmi2_bit = 6, vpopcntdq_bit = 14 };
enum xcr0_bit { xmm_bit = 1, ymm_bit = 2, opmask_bit = 5, zmm_low_bit = 6, zmm_high_bit = 7 };

bool has_all(u32 word, std::initializer_list<unsigned> bits) {
    for (const unsigned bit : bits) {
        if ((word >> bit & 1) == 0) return false;
    }
    return true;
}

cpuid_answers ask_cpu() {
    cpuid_answers cpu;
#ifdef __x86_64__
    u32 eax = 0, ebx = 0, edx = 0;
    __get_cpuid(1, &cpu.leaf_1_eax, &ebx, &cpu.leaf_1_ecx, &edx);
    __get_cpuid_count(7, 0, &eax, &cpu.leaf_7_ebx, &cpu.leaf_7_ecx, &edx);
    if (has_all(cpu.leaf_1_ecx, {osxsave_bit})) asm volatile("xgetbv" : "=a"(cpu.saved_registers), "=d"(edx) : "c"(0));
#endif
    return cpu;
}

}  // namespace

cpu_features features_of(const cpuid_answers& cpu) {
    cpu_features has;
    has.ssse3 = has_all(cpu.leaf_1_ecx, {ssse3_bit, popcnt_bit});
    has.avx2 = has.ssse3 && has_all(cpu.leaf_1_ecx, {avx_bit}) && has_all(cpu.leaf_7_ebx, {avx2_bit, bmi1_bit}) &&
               has_all(cpu.saved_registers, {xmm_bit, ymm_bit});
    has.bmi2 = has.avx2 && has_all(cpu.leaf_7_ebx, {bmi2_bit});
    has.avx512 = has.bmi2 && has_all(cpu.leaf_7_ebx, {f_bit, dq_bit, bw_bit, vl_bit}) &&
                 has_all(cpu.leaf_7_ecx, {vbmi_bit, vbmi2_bit, vpopcntdq_bit}) &&
                 has_all(cpu.saved_registers, {opmask_bit, zmm_low_bit, zmm_high_bit});
    // AMD's families before Zen 3 (19h), and Hygon's (18h), run pext in microcode, slower than a table.
    const u32 family = (cpu.leaf_1_eax >> 8 & 0xf) + (cpu.leaf_1_eax >> 20 & 0xff);
    has.has_slow_pext = family >= 0x15 && family < 0x19;
    return has;
}

const cpu_features& this_cpu() {
    static const cpu_features features = [] {
        cpu_features has = features_of(ask_cpu());
#ifdef PLCP_EM_HIDDEN_FEATURES  // so that in a benchmark one machine can stand in for older ones
        for (const auto feature : {PLCP_EM_HIDDEN_FEATURES}) has.*feature = false;
#endif
        return has;
    }();
    return features;
}

}  // namespace plcp_em::lf
