// From the walk's notes, in rank order, to the pairs of positions whose suffixes must be compared.
#pragma once

#include "plcp/corrections.hpp"
#include "plcp/rank_gains.hpp"
#include "plcp/text_matcher.hpp"

namespace plcp_em::plcp {

/// The positions of ranks r and r - 1, each advanced by the symbols that the rounds have shown to be equal.
/// As a record, it sorts by the segment of its low position, and then by its high one.
class pair_format {
  public:
    pair_format(u64 n, u64 segment_symbols) : n_(n), segment_symbols_(segment_symbols), high_bits_(bit_width(n - 1)) {}

    u64 segment_symbols() const { return segment_symbols_; }
    /// The keys of one segment differ only in this many bits.
    unsigned high_bits() const { return high_bits_; }
    u64 key_end() const { return ((n_ - 1) / segment_symbols_ << high_bits_) + n_; }
    unsigned value_bits() const { return bit_width(std::min(segment_symbols_, n_) - 1) + 1; }

    io::record pack(u64 own, u64 before) const {
        const u64 low = std::min(own, before), high = std::max(own, before);
        return {low / segment_symbols_ << high_bits_ | high, 2 * (low % segment_symbols_) + (own == high ? 1 : 0)};
    }
    /// The first position of a key's segment.
    u64 segment_of(u64 key) const { return (key >> high_bits_) * segment_symbols_; }
    position_pair positions(io::record pair) const {
        return {segment_of(pair.key) + pair.value / 2, pair.key & low_mask(high_bits_)};
    }
    /// The position of rank r.
    u64 own(io::record pair) const { return pair.value % 2 == 1 ? positions(pair).high : positions(pair).low; }

  private:
    u64 n_, segment_symbols_;
    unsigned high_bits_;
};

/// Frees the notes, and returns the finished pairs, one for each missing value. The high bits of gains go to `fixes`.
io::sorter pair_up(walk::workspace& work, rank_gains& by_rank, const pair_format& format, corrections& fixes);

}  // namespace plcp_em::plcp
