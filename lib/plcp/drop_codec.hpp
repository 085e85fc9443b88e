// Drops: the values that some walkers leave at their ranks in one block, by rising place, as a group of `rank_lists`.
//
// A gap between places is coded as Rice's: its high part in unary, its low bits as they are. A value takes one of four
// widths, whose number is coded in unary. A group is
//
//   u16 drops | u16 low bits of a gap | u16 words | that many words of unary codes, two for each drop
//             | for each drop, the low bits of its gap and then its value
#pragma once

#include <array>

#include "io/memory.hpp"
#include "lf/kernels.hpp"

namespace plcp_em::plcp {

/// The four widths, rising.
using value_widths = std::array<unsigned, 4>;
/// How many values need each number of bits.
using width_counts = std::array<u64, 65>;

/// Those that take the fewest bits. The widest holds `largest`.
value_widths choose_widths(const width_counts& counts, u64 largest);

/// The most bytes of `groups` groups with `drops` drops in all, and the slack behind them.
size_t max_drop_bytes(size_t drops, size_t groups, const value_widths& widths);

class drop_encoder {
  public:
    drop_encoder(io::memory_budget& budget, const lf::kernels& cpu, size_t max_drops);

    /// `values[i]` belongs to the place of `walkers[i]`. The group is valid until the next call.
    const_bytes encode(span<const lf::walker> walkers, const u64* values, const value_widths& widths);

  private:
    const lf::kernels* cpu_;
    io::buffer<u8> small_, low_bits_;
    io::buffer<u64> group_;
};

class drop_decoder {
  public:
    drop_decoder(io::memory_budget& budget, size_t max_drops) : small_(budget, 2 * max_drops + 8) {}

    /// Sets `values[place]` to each value times `factor`, plus `offset`. `group` has slack.
    void decode(const_bytes group, const value_widths& widths, u64 factor, u64 offset, u64* values) const;

  private:
    io::buffer<u8> small_;
};

}  // namespace plcp_em::plcp
