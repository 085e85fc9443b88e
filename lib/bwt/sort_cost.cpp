#include "bwt/sort_cost.hpp"

#include <cmath>

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

// In the units of `io::forecast`: for each symbol, and for each row of a merge.
constexpr double compare_cost = 1, write_cost = 1.5, row_cost = 5;
/// For each symbol of a leaf that fits the cache, and for each doubling beyond that.
constexpr double cached_leaf_cost = 11, leaf_doubling_cost = 1.5, cached_leaf_symbols = 2e6;

/// Shorter jobs are not worth any advice, nor is a smaller gain.
constexpr double least_advised_cost = 5e9, least_advised_gain = 1.4;

/// In so much RAM each worker has one leaf.
constexpr u64 ample_bytes_per_symbol = 16;

std::string amount_of(u64 bytes) {
    return bytes < kib * mib ? std::to_string(bytes / mib) + "M" : std::to_string(bytes / kib / mib) + "G";
}

std::string tenths_of(double number) {
    const long tenths = std::lround(10 * number);
    return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10);
}

double leaf_cost(const text_shape& text, const sort_plan& plan) {
    const auto symbols = static_cast<double>(std::min(plan.leaf_symbols, text.size));
    const auto turns = static_cast<double>(round_up(ceil_div(text.size, plan.leaf_symbols), plan.workers));
    return turns * symbols *
           (cached_leaf_cost + leaf_doubling_cost * std::log2(std::max(symbols / cached_leaf_symbols, 1.0)));
}

/// The rows of the merges of `leaves` in `blocks`, which have `rows`, with each other and into a tail.
double merged_rows(double rows, double leaves, double blocks, double tail) {
    const double levels = std::log2(std::max(leaves, 1.0) / std::max(blocks, 1.0));
    // The first block has no tail to be merged into.
    return rows * levels + blocks * tail + rows * (blocks + 1) / 2 - (tail > 0 || leaves == 0 ? 0 : rows / blocks);
}

/// How long a block can be is not known yet. It holds whole leaves, and so loses half of one on average.
double merge_cost(const text_shape& text, const sort_plan& plan) {
    const auto size = static_cast<double>(text.size), leaf = static_cast<double>(plan.leaf_symbols);
    const double block = std::max(static_cast<double>(plan.likely_block_symbols) - leaf / 2, leaf);
    const double leaves = std::ceil(size / leaf);
    return row_cost * merged_rows(size, leaves, std::clamp(size / block, 1.0, std::max(leaves, 1.0)), 0);
}

}  // namespace

u64 merge_work(const sort_plan& plan, u64 size, u64 leaves, u64 block_leaves) {
    const u64 rows = std::min(leaves * plan.leaf_symbols, size);
    return static_cast<u64>(merged_rows(static_cast<double>(rows), static_cast<double>(leaves),
                                        static_cast<double>(ceil_div(leaves, block_leaves)),
                                        static_cast<double>(size - rows)));
}

double sort_cost(const text_shape& text, const sort_plan& plan) {
    return leaf_cost(text, plan) + merge_cost(text, plan);
}

bool is_sorted_in_time(u64 leaf_symbols, double seconds_per_run) {
    // A symbol takes 25 to 75 ns. A run has to sort two batches of leaves and merge them before it has gained much.
    constexpr double slow_symbol_seconds = 100e-9, share_of_run = 0.125;
    return static_cast<double>(leaf_symbols) * slow_symbol_seconds <= share_of_run * seconds_per_run;
}

void expect_phases(io::job& job, const text_shape& text, const sort_means& means, const sort_plan& plan) {
    const auto size = static_cast<double>(text.size);
    job.future().expect({{"compare across leaves", compare_cost * size},
                         {"sort leaves", leaf_cost(text, plan)},
                         {"merge leaves", merge_cost(text, plan)},
                         {"write BWT", write_cost * size}});
    const double total = job.future().cost_to_come();
    if (total < least_advised_cost) return;

    const u64 budget = job.memory().total_bytes();
    const auto gain_of = [&](u64 larger) {
        const sort_plan other =
            make_sort_plan(text, {larger - budget + means.ram_bytes, means.threads, 0, means.seconds_per_run});
        return total / (total - sort_cost(text, plan) + sort_cost(text, other));
    };
    const auto least_with = [&](double gain) {
        u64 larger = ceil_pow2(budget + 1);
        while (larger < ample_bytes_per_symbol * text.size && gain_of(larger) < gain) larger *= 2;
        return larger;
    };
    const double most_gain = gain_of(std::max(ample_bytes_per_symbol * text.size, budget));
    if (most_gain < least_advised_gain) return;
    const u64 enough = least_with(least_advised_gain), ample = least_with(0.95 * most_gain);
    std::string advice = "with `options::ram_bytes` of " + amount_of(enough) + " the job would be about " +
                         tenths_of(gain_of(enough)) + " times as fast";
    if (ample > enough) advice += ", and with " + amount_of(ample) + " about " + tenths_of(gain_of(ample)) + " times";
    job.advise(advice);
}

}  // namespace plcp_em::bwt
