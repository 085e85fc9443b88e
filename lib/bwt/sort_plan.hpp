// How the budget is spent: the sizes of leaves, blocks and buffers.
#pragma once

#include "bwt/transform.hpp"

namespace plcp_em::bwt {

/// What divsufsort allocates for its buckets.
constexpr u64 divsufsort_bytes = (256 + u64{256} * 256) * sizeof(u32);

/// The searches that a thread interleaves, so that their cache misses overlap.
constexpr size_t lanes_per_worker = 16;

struct sort_plan {
    unsigned workers = 1;
    u64 leaf_symbols = 0;      ///< Of every leaf but the last.
    u64 leaves_per_block = 0;  ///< Of every block but the last.
    u64 window_symbols = 0;    ///< What a worker takes at a time in a sequential pass.
    u64 lane_symbols = 0;      ///< What a lane of the backward search takes at a time.
    u64 least_stretch = 0;     ///< The shortest stretch of text that is worth a search of its own.
    u64 alignment = 0;         ///< Of all these sizes, so that threads share no byte of the flag file.
    bool portable_kernel = false;
};

/// The string to sort, as far as it bears on memory.
struct text_shape {
    u64 size = 0;
    unsigned sigma = 0;
    u64 samples_per_32 = 1;
};

/// Fits the job's free budget. Throws a `budget_error` if the text is thousands of times as large as that.
sort_plan make_sort_plan(io::job& job, const text_shape& text, const sort_tuning& overrides);

}  // namespace plcp_em::bwt
