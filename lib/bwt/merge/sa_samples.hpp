// Leads a row of a sorted section back to its position, by steps of LF up to the next SA sample.
#pragma once

#include "bwt/merge/lf_index.hpp"

namespace plcp_em::bwt {

class sa_samples {
  public:
    static u64 ram_bytes(u64 rows, u64 distance) { return (2 * ceil_div(rows, distance) + 1) * sizeof(sa_sample); }

    /// Reads them from the tiles into `memory`, which has `ram_bytes`.
    sa_samples(const sort_state& work, section sorted, const lf_index& index, bytes memory);

    u64 position_of(u64 row) const;

  private:
    struct sa_sample {
        u64 row, position;
    };
    static constexpr u64 no_row = ~u64{0};

    /// Workers may call it at once.
    void insert(sa_sample sample) const;
    /// Where the row is, or would be.
    sa_sample& find(u64 row) const;

    const sort_state* work_;
    const lf_index* index_;
    span<sa_sample> table_;  // hashed by row
};

}  // namespace plcp_em::bwt
