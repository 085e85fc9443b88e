// Sorting the leaves, each in RAM by itself.
#pragma once

#include "bwt/storage/sort_state.hpp"

namespace plcp_em::bwt {

/// Writes the tiles of the leaves from `first` up to `end`, with their lt bits and with rows of 0.
void compare_across_leaves(sort_state& work, u64 first, u64 end);

/// What a worker needs for leaves of this length. Comparing them takes less.
u64 leaf_bytes(u64 symbols, const tile_layout& tile, bool holds_byte_255);

/// Sorts the leaves from `first` up to `end`, which have just been compared.
void sort_leaves(sort_state& work, u64 first, u64 end);

}  // namespace plcp_em::bwt
