// Longest common prefixes of pairs of positions, in a text that does not fit in RAM.
#pragma once

#include <array>

#include "format/packed_array.hpp"
#include "io/memory.hpp"

namespace plcp_em::plcp {

/// A stretch of the text in RAM.
class text_window {
  public:
    text_window(io::memory_budget& budget, const format::packed_array& text, u64 capacity_symbols);

    u64 capacity() const { return capacity_; }
    u64 end() const { return end_; }
    bool holds(u64 position) const { return position >= first_ && position < end_; }
    /// Loads from `first` up to `end`, or as far as the text and the capacity go.
    void load(u64 first, u64 end);
    void prefetch(u64 position) const { __builtin_prefetch(data_.data() + bit_of(position) / 8); }
    /// The symbols that match from `position` here and from `other_position` there, until a window ends.
    u64 match(u64 position, const text_window& other, u64 other_position) const;

  private:
    u64 bit_of(u64 position) const { return position * text_->width - 8 * first_byte_; }

    const format::packed_array* text_;
    u64 capacity_;
    io::buffer<u8> data_;
    u64 first_ = 0, end_ = 0, first_byte_ = 0;
};

/// Two positions, the first not after the second.
struct position_pair {
    u64 low, high;
};

/// Takes pairs sorted by the segment of their low position and then by their high one. It holds that segment, and
/// slides a window over the high positions. Where pairs are sparse it loads less, down to a short read for each.
/// Comparisons wrap round the end of the text, and the two positions must differ.
class text_matcher {
  public:
    text_matcher(io::memory_budget& budget, const format::packed_array& text, u64 segment_symbols, u64 window_bytes);

    /// Fills `lengths` with the longest common prefix of each pair.
    void match(span<const position_pair> pairs, span<u64> lengths);

  private:
    void prepare_segment(u64 low);
    void slide_window(span<const position_pair> pairs);
    u64 match_from(position_pair pair);

    const format::packed_array* text_;
    text_window segment_, window_;
    std::array<text_window, 2> spares_;  // for what the other two do not hold
    u64 wanted_segment_ = ~u64{0}, requests_ = 0;
};

}  // namespace plcp_em::plcp
