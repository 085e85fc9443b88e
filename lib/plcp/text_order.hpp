// The one walk that serves all: it takes the gains to text order, notes the positions that the comparisons need,
// and checks the text or rebuilds it.
#pragma once

#include "plcp/rank_gains.hpp"
#include "walk/columns.hpp"

namespace plcp_em::plcp {

struct position_gains {
    walk::column_table gains;  ///< Cell i holds the gain of position i + 2, as far as it fits a `rank_code`.
    /// The root's text, or its codes, if it is given or a value is missing.
    std::optional<format::packed_array> text;
    u64 position_of_rank_0;
};

/// Frees the trees of `by_rank`, and finishes its notes. If no walk follows, it frees the BWT's trees too.
position_gains walk_to_text_order(walk::workspace& work, rank_gains& by_rank, walk::further_walks later);

}  // namespace plcp_em::plcp
