// The paper's "Improvement of Worst Case": the irreducible values that the rounds left, by comparing the text.
#pragma once

#include "plcp/corrections.hpp"
#include "plcp/rank_gains.hpp"

namespace plcp_em::plcp {

/// Frees the notes of `by_rank`, raises its `max_lcp` to the largest value of all, and returns the finished
/// corrections. `text` is needed only if a value is missing.
corrections find_corrections(walk::workspace& work, rank_gains& by_rank,
                             const std::optional<format::packed_array>& text, u64 position_of_rank_0);

}  // namespace plcp_em::plcp
