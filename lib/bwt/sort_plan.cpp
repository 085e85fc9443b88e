#include "bwt/sort_plan.hpp"

#include <algorithm>

#include "bwt/gap_array.hpp"
#include "bwt/lf_index.hpp"
#include "bwt/sort_state.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

constexpr u64 alignment = 64;
constexpr u64 least_worker_bytes = mib;
constexpr u64 least_worker_symbols = 64 * kib;
/// divsufsort cannot be cancelled, and slows down once its arrays outgrow the cache.
constexpr u64 max_leaf_symbols = 4 * mib;
/// Ranks in a block have 32 bits.
constexpr u64 max_block_symbols = u64{1} << 31;
/// For a stack, the table of stretches, and what each structure rounds up.
constexpr u64 slack_bytes_per_worker = 48 * kib;

/// A cell for each lane, and a symbol and a flag on their way to or from a lane.
constexpr u64 bytes_per_lane_symbol = lanes_per_worker * sizeof(u32) + 2;

u64 align_down(u64 symbols) {
    return symbols / alignment * alignment;
}

/// A leaf needs 7.5 bytes a symbol for its text, flags, keys and suffix array, and 8 for each sample.
u64 leaf_capacity(u64 worker_bytes, const text_shape& text) {
    return std::min(align_down((worker_bytes - divsufsort_bytes) * 4 / (30 + text.samples_per_32)), max_leaf_symbols);
}

/// The search needs a byte a symbol for each level of its index, and 2 for the gaps. Comparing needs 3.34.
u64 block_capacity(u64 bytes, const text_shape& text) {
    const u64 sixteenths = lf_index::levels_for(text.sigma) == 1 ? 54 : 65;
    return std::min(bytes / sixteenths * 16, max_block_symbols);
}

/// Cuts the text into equal leaves, and these into as few blocks as there can be.
void cut(sort_plan& result, u64 size, u64 leaf_capacity, u64 block_capacity) {
    const u64 block = ceil_div(size, ceil_div(size, block_capacity - block_capacity / 256));
    result.leaves_per_block = ceil_div(block, leaf_capacity);
    if (block == size) result.leaves_per_block = round_up(result.leaves_per_block, result.workers);
    result.leaf_symbols = round_up(ceil_div(block, result.leaves_per_block), alignment);
}

void apply(const sort_tuning& overrides, sort_plan& result) {
    result.leaf_symbols = overrides.leaf_symbols.value_or(result.leaf_symbols);
    result.leaves_per_block = overrides.leaves_per_block.value_or(result.leaves_per_block);
    result.portable_kernel = overrides.portable_kernel;
    if (!overrides.buffer_symbols) return;
    result.window_symbols = result.lane_symbols = *overrides.buffer_symbols;
    result.least_stretch = 2 * result.lane_symbols;
    result.alignment = 1;
}

}  // namespace

sort_plan make_sort_plan(io::job& job, const text_shape& text, const sort_tuning& overrides) {
    const u64 size = std::max<u64>(text.size, 1);
    const u64 free_bytes = job.memory().free_bytes();

    // Two small tables grow with the text. Leaves have at least this many symbols unless one block holds them all.
    constexpr u64 least_leaf_symbols = 16 * kib;
    const u64 table_bytes = gap_array::overflow_bytes(size) + (size / least_leaf_symbols + 1) * sizeof(leaf_notes);
    if (const u64 needed = 2 * table_bytes + 512 * kib; needed > free_bytes) {
        throw budget_error("the BWT of " + std::to_string(size) + " symbols needs at least " +
                           std::to_string(needed + job.memory().total_bytes() - free_bytes) +
                           " bytes of RAM, and is slow with so little; raise ram_bytes (--mem)");
    }
    const u64 usable_bytes = free_bytes - table_bytes;

    const u64 busy_workers = overrides.leaf_symbols ? job.threads() : size / least_worker_symbols;
    const u64 workers = std::clamp<u64>(std::min(usable_bytes / least_worker_bytes, busy_workers), 1, job.threads());
    const u64 worker_bytes = usable_bytes / workers - slack_bytes_per_worker;

    sort_plan result;
    result.workers = static_cast<unsigned>(workers);
    result.alignment = alignment;
    result.least_stretch = 4 * kib;
    result.lane_symbols = std::min(floor_pow2(worker_bytes / 6 / bytes_per_lane_symbol), 64 * kib);
    result.window_symbols = std::min(32 * result.lane_symbols, 256 * kib);

    // malloc keeps divsufsort's buckets resident for each thread. Those of one thread count as the program's own.
    const u64 merge_bytes =
        workers * (worker_bytes - result.lane_symbols * bytes_per_lane_symbol) - (workers - 1) * divsufsort_bytes;
    cut(result, size, leaf_capacity(worker_bytes, text), block_capacity(merge_bytes, text));
    apply(overrides, result);
    return result;
}

}  // namespace plcp_em::bwt
