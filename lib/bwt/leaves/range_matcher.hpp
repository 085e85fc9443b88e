// Comparing every suffix of a text with one pattern, in linear time and with no table of words.
#pragma once

#include <vector>

#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::bwt {

class range_matcher {
  public:
    static u64 spare_bytes(u64 pattern_size) { return pattern_size / 3 + 1; }

    /// It keeps `pattern`, which is not empty, and `spare`.
    range_matcher(io::job& job, const_bytes pattern, bytes spare);

    /// Sets `smaller[i]` to whether `text` from i on is smaller than the pattern, unless one starts with the other.
    void compare(const_bytes text, bytes smaller) const;

  private:
    /// A prefix of the pattern that holds its shortest period at least three times. There are O(log n) longest ones.
    struct repeat {
        size_t period, length;
    };

    size_t short_period(size_t length) const;
    size_t decide_by_heads(const_bytes text, size_t position, bytes smaller) const;
    size_t extend_match(const u8* text, size_t length, size_t most) const;
    template <class t_on_match>
    void scan(const_bytes text, size_t position, bytes smaller, t_on_match on_match) const;

    io::job* job_;
    const_bytes pattern_;
    bytes self_;  // whether the pattern from i on is smaller than the pattern
    std::vector<repeat> repeats_;
};

}  // namespace plcp_em::bwt
