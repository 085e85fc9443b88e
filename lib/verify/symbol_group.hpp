// As many of a BWT's symbols as fit in RAM, with plain counters for LF.
#pragma once

#include <optional>
#include <vector>

#include "format/packed_array.hpp"

namespace plcp_em::verify {

class symbol_group {
  public:
    /// Takes the `max_symbols` smallest symbols of `bwt` from `least` on.
    symbol_group(io::job& job, const format::packed_array& bwt, u64 least, u64 max_symbols);

    size_t size() const { return symbols_.size(); }
    /// The symbol that the next group starts from, if one is left.
    std::optional<u64> next_least() const { return next_least_; }
    /// Counts from 0 within the group. It is `size()` for a symbol of another.
    u32 index_of(u64 symbol) const;
    /// LF of a symbol's first occurrence.
    u64 first_target(size_t index) const { return first_targets_[index]; }

  private:
    std::vector<u64> symbols_, first_targets_;
    std::optional<u64> next_least_;
};

}  // namespace plcp_em::verify
