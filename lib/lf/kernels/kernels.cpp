// The choice between kernels.
#include "lf/kernels/kernels.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace plcp_em::lf {
namespace {

/// AMD before Zen 3 (family 19h), and Hygon, run pext in microcode, slower than a table.
bool pext_is_slow() {
#ifdef __x86_64__
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    if (__builtin_cpu_is("intel") || __get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0) return false;
    const unsigned family = (eax >> 8 & 0xf) + (eax >> 20 & 0xff);
    return family >= 0x15 && family < 0x19;
#else
    return true;
#endif
}

}  // namespace

std::vector<const kernels*> supported_kernels() {
    std::vector<const kernels*> all;
    for (const kernel_class& each : kernel_classes) {
        if (const kernels* found = each.find()) all.push_back(found);
    }
    return all;
}

const kernels& best_kernels() {
    static const kernels& best =
        pext_is_slow() && avx2_kernels() != nullptr ? *avx2_kernels() : *supported_kernels().back();
    return best;
}

}  // namespace plcp_em::lf
