// Backward search in a sorted section: from the rank of a string among the section's suffixes to the rank of that
// string behind one more symbol.
#pragma once

#include "bwt/search_kernel.hpp"
#include "bwt/sort_state.hpp"

namespace plcp_em::bwt {

class lf_index {
  public:
    static unsigned levels_for(unsigned sigma) { return sigma <= 16 ? 1 : 2; }

    /// About a byte for each row.
    static size_t level_bytes(size_t rows) { return (rows / rows_per_line + 1) * sizeof(digit_line); }

    /// The index lives in `memory`, and uses `spare` while it is built. Each has `level_bytes` for each level.
    lf_index(sort_state& work, section sorted, bytes memory, bytes spare);

    /// What a `search_lane` needs to put `symbol` before a string, which may be smaller than the suffix behind the
    /// section. The section's last suffix is the one that LF does not reach, and so it is compared apart.
    u32 key(u8 symbol, u8 string_is_smaller) const { return keys_[string_is_smaller][symbol]; }

    void search(span<search_lane> lanes, size_t steps) const { kernel_->search(tables_, lanes, steps); }

  private:
    void choose_codes(const byte_set& alphabet, u8 last_symbol);
    void add_level(const sort_state& work, const_bytes codes, unsigned level, bytes memory);
    void split_by_low_digit(const sort_state& work, const_bytes codes, bytes out) const;

    const search_kernel* kernel_;
    std::array<std::array<u16, 256>, 2> keys_{};
    std::array<io::buffer<digit_counts>, 2> targets_;
    lf_tables tables_;
};

}  // namespace plcp_em::bwt
