#include "bwt/sort_cost.hpp"

#include <cmath>

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

// In the units of `io::forecast`: for each symbol, and for each row of a merge.
constexpr double compare_cost = 1.5, dna_leaf_cost = 7, other_leaf_cost = 17, write_cost = 1.5, row_cost = 5;

/// Shorter jobs are not worth any advice.
constexpr double least_advised_cost = 5e9;

double merge_cost(const sort_plan& plan, u64 size) {
    const u64 leaves = ceil_div(size, plan.leaf_symbols);
    return row_cost * static_cast<double>(merge_work(plan, size, leaves, plan.likely_block_leaves));
}

}  // namespace

u64 merge_work(const sort_plan& plan, u64 size, u64 leaves, u64 block_leaves) {
    const auto rows = static_cast<double>(std::min(leaves * plan.leaf_symbols, size));
    const auto blocks = static_cast<double>(ceil_div(leaves, block_leaves));
    const double tail = static_cast<double>(size) - rows;
    const double levels = std::log2(std::max(static_cast<double>(leaves), 1.0) / std::max(blocks, 1.0));
    // The first block has no tail to be merged into.
    return static_cast<u64>(rows * levels + blocks * tail + rows * (blocks + 1) / 2 -
                            (tail > 0 || leaves == 0 ? 0 : rows / blocks));
}

void expect_phases(io::job& job, const text_shape& text, const sort_means& means, const sort_plan& plan) {
    const auto size = static_cast<double>(text.size);
    const double merges = merge_cost(plan, text.size);
    job.future().expect({{"compare across leaves", compare_cost * size},
                         {"sort leaves", (text.is_like_dna() ? dna_leaf_cost : other_leaf_cost) * size},
                         {"merge leaves", merges},
                         {"write BWT", write_cost * size}});
    const double total = job.future().cost_to_come();
    if (total < least_advised_cost) return;

    const u64 budget = job.memory().total_bytes();
    for (u64 larger = ceil_pow2(budget + 1); larger < 2 * text.size; larger *= 2) {
        const sort_plan other = make_sort_plan(text, {larger - budget + means.ram_bytes, means.threads});
        const double gain = total / (total - merges + merge_cost(other, text.size));
        if (gain < 2) continue;
        const std::string amount =
            larger < kib * mib ? std::to_string(larger / mib) + "M" : std::to_string(larger / kib / mib) + "G";
        return job.advise("the text is " + std::to_string(text.size / budget) +
                          " times the budget; with `options::ram_bytes` of " + amount + " the job would be about " +
                          std::to_string(std::lround(gain)) + " times as fast");
    }
}

}  // namespace plcp_em::bwt
