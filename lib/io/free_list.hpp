// The unused ranges of an address range.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>

#include "io/bits.hpp"

namespace plcp_em::io {

class free_list {
  public:
    struct range {
        u64 address, size;
    };

    /// Joins it with its neighbours.
    void give(range freed);
    /// From the lowest range that has `step` bytes, a power of two, takes `most` or as many whole steps as it has.
    /// Going for low addresses leaves the end free, to be given back.
    std::optional<range> take(u64 step, u64 most);
    u64 total_bytes() const { return total_; }
    /// Where the free range that reaches `end` starts; `end` if there is none.
    u64 used_below(u64 end) const;
    /// Forgets all from `end` on.
    void cut(u64 end);

  private:
    using by_address = std::map<u64, u64>;

    void insert(range added);
    range remove(by_address::iterator found);

    by_address sizes_;
    std::array<std::set<u64>, 65> addresses_;  // by the bit width of the size
    u64 total_ = 0;
    unsigned widest_ = 0;
};

}  // namespace plcp_em::io
