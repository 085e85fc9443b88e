// Drops: the values that some walkers leave at their ranks in one block, by rising place, as a group of `rank_lists`.
//
// A gap between places is coded as Rice's: its high part in unary, its low bits as they are. A value takes one of four
// widths, whose number is coded in unary. A group is
//
//   its head | unary codes, two for each drop | for each drop, the low bits of its gap and then its value
#pragma once

#include <array>

#include "walk/unary.hpp"

namespace plcp_em::walk {

struct drop_group_head {
    u16 drops, gap_bits;
    u32 words;  ///< Of unary codes.
};
static_assert(sizeof(drop_group_head) == sizeof(u64));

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

    /// Calls `visit(place, value)` for each drop. `group` has slack.
    template <class t_visit>
    void decode(const_bytes group, const value_widths& widths, t_visit visit) const {
        drop_group_head head{};
        std::memcpy(&head, group.data(), sizeof head);
        const const_bytes unary = group.subspan(sizeof head, head.words * sizeof(u64));
        const u8* const small = small_.data();
        unary_decoder(small_.data()).decode(unary, [](size_t, u64) {});

        const unsigned gap_bits = head.gap_bits;
        const u64 gap_mask = low_mask(gap_bits);
        std::array<u64, 4> lengths{}, masks{};
        for (size_t i = 0; i < widths.size(); ++i) masks[i] = low_mask(lengths[i] = gap_bits + widths[i]);
        u64 place = 0, bit = 0;
        for (size_t i = 0, count = head.drops; i < count; ++i) {
            const size_t width = small[2 * i];
            const u64 both = load_word(unary.end() + bit / 8) >> bit % 8 & masks[width];
            bit += lengths[width];
            place += u64{small[2 * i + 1]} << gap_bits | (both & gap_mask);
            visit(place, both >> gap_bits);
        }
    }

  private:
    io::buffer<u8> small_;
};

}  // namespace plcp_em::walk
