// Longest common prefixes of pairs of positions, in a text that does not fit in RAM.
#pragma once

#include <array>
#include <functional>

#include "format/packed_array.hpp"

namespace plcp_em::plcp {

/// In a collection a terminator matches nothing, not even another.
enum class zeros { match, differ };

/// A range of the text in RAM.
class text_window {
  public:
    text_window(io::memory_budget& budget, const format::packed_array& text, u64 capacity_symbols);

    const format::packed_array& text() const { return *text_; }
    u64 capacity() const { return capacity_; }
    u64 end() const { return end_; }
    bool holds(u64 position) const { return position >= first_ && position < end_; }

    /// Loads from `first` up to `end`, or as far as the text and the capacity go. What it holds is not read again.
    void load(u64 first, u64 end, io::read_ahead* ahead = nullptr);
    /// Fills itself from `first` on, with each of `workers` reading a part through `ahead_of(worker)`.
    void load_together(io::job& job, unsigned workers, u64 first,
                       const std::function<io::read_ahead&(unsigned)>& ahead_of);

    void prefetch(u64 position) const { __builtin_prefetch(data_.data() + bit_of(position) / 8); }
    /// The symbols that match from `position` here and from `other_position` there, until a window ends.
    u64 match(u64 position, const text_window& other, u64 other_position, zeros rule) const;

  private:
    u64 bit_of(u64 position) const { return position * text_->width - 8 * first_byte_; }
    /// Returns the memory for the new range.
    bytes move_to(u64 first, u64 end);

    const format::packed_array* text_;
    u64 capacity_;
    io::buffer<u8> data_;
    u64 first_ = 0, end_ = 0, first_byte_ = 0;
};

/// Two different positions, the first before the second.
struct position_pair {
    u64 low, high;
};

/// Takes pairs whose low positions lie in a shared segment, sorted by their high ones. It slides a window over those,
/// and where they are sparse it reads only a little at each. Comparisons wrap round the end of the text.
class text_matcher {
  public:
    text_matcher(io::job& job, const text_window& segment, zeros rule, u64 ram_bytes);

    io::read_ahead& ahead() { return ahead_; }
    /// Tells the high positions of the pairs to come, as `high(0)` to `high(count - 1)`, which must stay valid.
    void expect(size_t count, std::function<u64(size_t)> high);
    /// Fills `lengths` with the longest common prefix of each of the next pairs.
    void match(span<const position_pair> pairs, span<u64> lengths);

  private:
    /// Text around high positions that follow each other closely.
    struct text_range {
        u64 first, end;
    };

    void plan_text_ranges();
    void slide_window(u64 high);
    u64 match_from(position_pair pair);

    const format::packed_array* text_;
    const text_window* segment_;
    zeros rule_;
    text_window window_;
    std::array<text_window, 2> spares_;  // for what the other two do not hold
    io::read_ahead ahead_;
    u64 max_gap_;

    std::function<u64(size_t)> high_;
    size_t expected_ = 0, planned_ = 0;   // pairs
    std::deque<text_range> text_ranges_;  // announced
};

}  // namespace plcp_em::plcp
