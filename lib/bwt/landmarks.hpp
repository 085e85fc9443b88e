// Leads a row of a sorted section back to its position, by steps of LF up to the next landmark.
#pragma once

#include "bwt/lf_index.hpp"

namespace plcp_em::bwt {

class landmarks {
  public:
    static u64 ram_bytes(u64 rows, u64 distance) { return (2 * ceil_div(rows, distance) + 1) * sizeof(landmark); }

    /// Reads them from the tiles into `memory`, which has `ram_bytes`.
    landmarks(const sort_state& work, section sorted, const lf_index& index, bytes memory);

    u64 position_of(u64 row) const;

  private:
    struct landmark {
        u64 row, position;
    };
    static constexpr u64 no_row = ~u64{0};

    /// Where the row is, or would be.
    landmark& find(u64 row) const;

    const sort_state* work_;
    const lf_index* index_;
    span<landmark> table_;  // hashed by row
};

}  // namespace plcp_em::bwt
