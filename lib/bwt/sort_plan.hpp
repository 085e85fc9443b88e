// How the budget is spent: the sizes of leaves, blocks and buffers.
#pragma once

#include "bwt/tile_file.hpp"
#include "bwt/transform.hpp"

namespace plcp_em::bwt {

/// What divsufsort allocates for its buckets.
constexpr u64 divsufsort_bytes = (256 + u64{256} * 256) * sizeof(u32);

/// A leaf is whole pages, and a page is whole tiles. Only the end of the text cuts one short.
struct sort_plan {
    tile_layout tile;
    unsigned workers = 1;
    u64 page_symbols = 0, leaf_symbols = 0;
    /// What a lane of the backward search takes at a time, of the tiles and of the text. Both are whole tiles.
    u64 lane_symbols = 0, lane_text_symbols = 0;
    u64 chunk_bytes = 0;  ///< Of a list of carries.
    u64 merge_bytes = 0;  ///< For what grows with the left section of a merge.
    /// A block of so many leaves fits whatever it holds, and one of so many does in a usual text.
    u64 safe_block_leaves = 1, likely_block_leaves = 1;
    bool has_fixed_blocks = false;
    size_t best_kernel = 0;
    std::optional<u64> buckets_per_range = std::nullopt;
};

/// The string to sort, as far as it bears on memory.
struct text_shape {
    u64 size;
    unsigned sigma;
    sampling sampled;
};

/// What a job has to spend.
struct sort_means {
    u64 ram_bytes = 0;
    unsigned threads = 1;
    u64 direct_request_bytes = 0;  ///< 0 unless it bypasses the page cache.
};

/// The least RAM for a text of this size.
u64 least_sort_bytes(u64 size);
sort_plan make_sort_plan(const text_shape& text, const sort_means& means, const sort_tuning& overrides = {});

/// Chooses the job's access to the disk, plans for its free budget, and tells it what to expect. Throws a
/// `budget_error` if the text is hundreds of times as large as that.
sort_plan prepare_sort(io::job& job, const text_shape& text, const sort_tuning& overrides);

}  // namespace plcp_em::bwt
