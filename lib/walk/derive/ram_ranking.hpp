// List ranking for a list that fits in RAM.
#pragma once

#include "walk/derive/list_ranking.hpp"

namespace plcp_em::walk {

/// The RAM that `rank_in_ram` takes.
u64 ram_ranking_bytes(const cyclic_list& list);

/// As `rank_list`.
std::optional<format::packed_array> rank_in_ram(io::scratch_space& space, const plan& layout, const cyclic_list& list);

}  // namespace plcp_em::walk
