// From crumbs whose positions are known to the samples. Each multiple of 32 is a few steps from a crumb.
#pragma once

#include "order/legs.hpp"

namespace plcp_em::order {

class sample_finder {
  public:
    sample_finder(const lf::bwt_levels& bwt, u64 crumb_steps);

    /// Takes a crumb behind which its walker went `steps_left` more steps.
    void offer(unsigned worker, u64 rank, u64 position, u64 steps_left);
    /// Offers those of all legs. The leg at `distances[i * nodes_per_leg]` starts that far before `origin`.
    void offer_all(legs& walked, const format::packed_array& distances, u64 nodes_per_leg, u64 origin);
    /// Returns ISA[0], ISA[32], ... Each is reached by a step of LF, so in a collection a terminator's is the row to
    /// which LF sends it.
    format::packed_array find(const plan& layout);

  private:
    const lf::bwt_levels* bwt_;
    u64 n_, crumb_steps_;
    io::sorter chosen_;  // by rank: the sample, and the steps to it less one
};

}  // namespace plcp_em::order
