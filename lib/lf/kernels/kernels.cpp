// The choice between kernels.
#include "lf/kernels/kernels.hpp"

#include "lf/kernels/cpu.hpp"

namespace plcp_em::lf {

std::vector<const kernels*> supported_kernels() {
    std::vector<const kernels*> all;
    for (const kernel_class& each : kernel_classes) {
        if (const kernels* found = each.find()) all.push_back(found);
    }
    return all;
}

const kernels& best_kernels() {
    static const kernels& best =
        this_cpu().has_slow_pext && this_cpu().avx2 ? *avx2_kernels() : *supported_kernels().back();
    return best;
}

}  // namespace plcp_em::lf
