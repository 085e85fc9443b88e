// Suffix array samples and LCP values in rank order, by one more walk and a merge.
//
// Each walker drops the PLCP value of its position at its rank, and its position too where that is a sample. One
// sweep's drops are in rank order, so the sweeps' lists need only be merged. A rank costs some 6.5 bits for its gap,
// and its value. Where values are so long that this would be a file of n log n bits, a walk serves only a slice of the
// ranks, and more walks follow.
#pragma once

#include "walk/to_rank/drops.hpp"
#include "walk/to_rank/run_filter.hpp"

namespace plcp_em::walk {

/// Whether the walk that built the vector has compared the text with the BWT already.
enum class text_state { checked, unchecked };

/// Whether the BWT's trees, and what else a walk needs, must outlive the last walk.
enum class further_walks { none, some };

struct rank_order_request {
    /// In the checkpoint. Two requests of one job must have different names, unless they drop the same.
    std::string name;
    /// If set, what `values` has made so far, so that the drops that it has had need not be kept. Otherwise a later
    /// run gives it all from the start.
    io::describer describe_receiver;

    /// Receives, in rank order, the suffixes where `rank_rate` (unless it is 0) divides the rank or one of
    /// `position_rates` the position. All come before the first value.
    std::function<void(u64 rank, u64 position)> on_sample;
    u64 rank_rate = 0;
    std::vector<u64> position_rates;

    /// The one of position p is at bit PLCP[p] + 2p. If it is set, `values` gets the LCP array.
    std::optional<format::packed_array> plcp;
    block_handlers values;
    /// If set, the samples are those of the borders, and only the values that pass a `run_filter` come, each above its
    /// 16-bit place.
    const run_borders* only_at = nullptr;
    /// The RAM that the receivers hold all the while.
    u64 held_bytes = 0;

    /// The disk that the drops may take, in bits a symbol.
    unsigned drop_bits = 9;
    /// What `on_proved` will write, in bits a symbol. If no walk follows, that takes the place of the trees and the
    /// walkers. So the drops may have it too, where that makes do with one walk.
    unsigned proved_bits = 0;
    /// The disk for each value that the user of `values` will take anyway. Until then the drops may have it too.
    unsigned output_bits = 0;

    /// Runs once the first walk has proved the input, before all else.
    std::function<void()> on_proved;
    text_state text = text_state::checked;
    further_walks later = further_walks::none;
};

/// Walks at least once.
void stream_rank_order(workspace& work, rank_order_request request);

}  // namespace plcp_em::walk
