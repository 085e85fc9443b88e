// Suffix array samples and LCP values in rank order, with no file of n log n bits.
//
// A walk knows the position of every rank, but sorting them all would be such a file. So each walk takes only a slice
// of the ranks, as many as fit a byte or so a symbol.
#pragma once

#include "plcp/sampled_walk.hpp"

namespace plcp_em::plcp {

/// Calls `on_sample(rank, position)`, in rank order, where one of `rank_rates` divides the rank or one of
/// `position_rates` the position.
void stream_samples(workspace& work, const std::vector<u64>& rank_rates, const std::vector<u64>& position_rates,
                    const std::function<void(u64, u64)>& on_sample);

/// Calls `on_values` with all LCP values in rank order. PLCP[i] is entry (i + shift) % n of `plcp`.
void stream_lcp(workspace& work, const format::packed_array& plcp, u64 shift,
                const std::function<void(span<const u64>)>& on_values);

}  // namespace plcp_em::plcp
