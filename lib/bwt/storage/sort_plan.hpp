// How the BWT builder spends its budget: the sizes of leaves, blocks and buffers. bwt/planner.cpp works them out.
#pragma once

#include <optional>

#include "bwt/storage/tile_file.hpp"

namespace plcp_em::bwt {

/// Of the RAM that is free before or after the sort.
namespace share {
constexpr fraction symbol_table{1, 2};   ///< The hash table that collects the distinct symbols of a large alphabet.
constexpr fraction digit_buffers{1, 2};  ///< All readers from which its BWT is put together, digit by digit.
constexpr fraction output_slots{1, 4};   ///< The parts of an output that are on their way to its file.
}  // namespace share

/// The sizes by which a sorted section lies on disk.
struct sort_layout {
    u64 tile_symbols = 0, tile_bytes = 0, page_symbols = 0;
};

/// A leaf is whole pages, and a page is whole tiles. Only the end of the text cuts one short.
struct sort_plan {
    tile_layout tile;
    unsigned workers = 1;
    u64 page_symbols = 0, leaf_symbols = 0;
    /// What a lane of the backward search takes at a time, of the tiles and of the text. Both are whole tiles.
    u64 lane_symbols = 0, lane_text_symbols = 0;
    u64 chunk_bytes = 0;  ///< Of a list of carries.
    u64 merge_bytes = 0;  ///< For what grows with the left section of a merge.
    /// A block of so many leaves fits whatever it holds, and one of so many symbols does in a usual text.
    u64 safe_block_leaves = 1, likely_block_symbols = 1;
    bool has_fixed_blocks = false, has_wide_rows = false, has_only_trees = false;
    size_t best_kernel = 0;
    std::optional<u64> buckets_per_range = std::nullopt;
    /// What one more worker must have to search, to be worth the starts of its lanes.
    u64 least_search_symbols = 1;

    sort_layout layout() const { return {tile.symbols, tile.size_bytes, page_symbols}; }
    unsigned searchers(u64 right_symbols) const {
        return static_cast<unsigned>(std::min<u64>(workers, 2 + right_symbols / least_search_symbols));
    }
};

}  // namespace plcp_em::bwt
