// Compares a suffix of a merge's left section with a later one, in the text on disk.
//
// A long match ends where the earlier suffix reaches the start of a sorted section: if the later one is then inside
// that section, its lt bit decides.
#pragma once

#include "bwt/merge/merge.hpp"

namespace plcp_em::bwt {

class suffix_comparer {
  public:
    struct outcome {
        bool earlier_is_smaller = false;
        u64 common = 0;  ///< They share at least so many symbols.
    };

    /// `behind` are the sections behind the left one.
    suffix_comparer(const sort_state& work, span<const section> behind, buffer_cutter& buffers);

    /// The two are known to share `common` symbols.
    outcome compare(u64 earlier, u64 later, u64 common);

  private:
    /// A long match, which also holds for the pairs at the same distance that start within it.
    struct repeat {
        u64 distance = 0;
        section earlier;
        bool earlier_is_smaller = false;
    };

    outcome read_on(u64 earlier, u64 later, u64 common) const;

    const sort_state* work_;
    span<const section> behind_;
    bytes earlier_text_, later_text_;
    std::array<repeat, 128> repeats_{};  // by a hash of the distance
};

}  // namespace plcp_em::bwt
