// The walk from the ISA samples, which meets every rank once and knows its position there. It also proves the input.
#pragma once

#include "lf/walk.hpp"
#include "walk/fingerprint.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::walk {

/// Walker i starts at the sample after sample i, and goes back to sample i. The last one starts at position n, which is
/// position 0, and may have fewer steps to go.
struct walk_grid {
    u64 n, stride;

    u64 walkers() const { return ceil_div(n, stride); }
    u64 steps_of_last() const { return n - (walkers() - 1) * stride; }
    /// Where a walker stands after `steps` steps, for fewer steps than it has to go.
    u64 position(u64 id, u64 steps) const {
        const u64 unwrapped = std::min((id + 1) * stride, n) - steps;
        return unwrapped == n ? 0 : unwrapped;
    }
};

/// The walk has shown that the BWT or the samples are wrong. `blame_input` finds out which.
struct walk_failure : std::exception {};

/// What a walk is for.
struct walk_purpose {
    /// The handlers of the sweep after so many steps, but for their digits. Their `visit` must keep all walkers.
    std::function<lf::sweep_handlers(u64 steps)> sweep;
    std::function<lf::digit_handlers(u64 steps)> digits;
    /// What the handlers have made so far.
    io::describer describe;
};

class sampled_walk {
  public:
    /// `name` is the walk's in the checkpoint.
    sampled_walk(workspace& work, std::string name, further_walks later);

    /// Returns the position of rank 0. Throws `walk_failure` unless the BWT is one cycle and the samples are its own.
    u64 run(const walk_purpose& purpose);

  private:
    /// Starts that many walkers: all, or none if they will be loaded.
    void start(u64 count);
    void sweep(const walk_purpose& purpose, u64 steps);
    void describe(io::archive& saved, const walk_purpose& purpose, u64& steps);
    void send_to_own_ranks(const string_ends& ends, u64 steps);
    span<lf::walker> inspect(u64 steps, const lf::block& at, span<lf::walker> walkers);
    void land(const lf::block& at, span<const lf::walker> walkers);

    workspace* work_;
    std::string name_;
    walk_grid grid_;
    std::optional<lf::walk> walk_;
    set_difference landings_, coarse_samples_;
    u64 visits_of_rank_0_ = 0, position_of_rank_0_ = 0;
};

walk_grid grid_of(const workspace& work);

}  // namespace plcp_em::walk
