// List ranking for a list that fits in RAM.
#pragma once

#include "plcp/list_ranking.hpp"

namespace plcp_em::plcp {

/// The RAM that `rank_in_ram` takes.
u64 ram_ranking_bytes(const format::packed_array& links, u64 total_length);

/// As `rank_list`.
std::optional<format::packed_array> rank_in_ram(io::scratch_space& space, const plan& layout,
                                                const format::packed_array& links, u64 origin, u64 total_length);

}  // namespace plcp_em::plcp
