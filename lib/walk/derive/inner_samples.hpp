// From inner samples whose positions are known to the samples. Each sample is a few steps from an inner sample.
#pragma once

#include "io/checkpoint/saved_state.hpp"
#include "walk/derive/sublists.hpp"

namespace plcp_em::walk {

class sample_finder {
  public:
    sample_finder(const lf::bwt_levels& bwt, const plan& layout, u64 strings);

    /// Takes an inner sample behind which its walker went `steps_left` more steps.
    void offer(unsigned worker, u64 rank, u64 position, u64 steps_left);
    /// Offers those of all sublists. The sublist at `distances[i * nodes_per_sublist]` starts that far before `origin`.
    void offer_all(sublists& walked, const format::packed_array& distances, u64 nodes_per_sublist, u64 origin);
    /// Returns ISA[0], ISA[stride], ... Each is reached by a step of LF, so in a collection a terminator's is the rank
    /// to which LF sends it. `beside` is saved along.
    format::packed_array find(const io::describer& beside);
    /// The same with no offers, if an earlier run has come so far.
    static std::optional<format::packed_array> resume(const lf::bwt_levels& bwt, const plan& layout, u64 strings,
                                                      const io::describer& beside);

  private:
    enum class start { offers, checkpoint };
    std::optional<format::packed_array> walk_from(start where, const io::describer& beside);

    const lf::bwt_levels* bwt_;
    const plan* layout_;
    u64 n_, inner_sample_steps_;
    io::sorter chosen_;  // by rank: the sample, and the steps to it less one
};

}  // namespace plcp_em::walk
