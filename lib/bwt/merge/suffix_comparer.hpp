// Compares a suffix of a merge's left section with a later one, in the text on disk.
//
// A long match ends where the earlier suffix reaches the start of a sorted section: if the later one is then inside
// that section, its lt bit decides. It also ends where the later suffix reaches a start whose left rank is known: the
// row of the earlier one then decides.
#pragma once

#include "bwt/merge/lf_index.hpp"
#include "bwt/merge/merge.hpp"

namespace plcp_em::bwt {

class suffix_comparer {
  public:
    struct outcome {
        bool earlier_is_smaller = false;
        u64 common = 0;  ///< They share at least so many symbols.
    };

    /// `index` is that of the left section, which is on top of `sorted`.
    suffix_comparer(const sort_state& work, const section_stack& sorted, const lf_index& index, buffer_cutter& buffers);

    /// Tells the left rank of a suffix behind all that are compared from now on.
    void pass_start(u64 position, u64 rank) { start_ = {position, rank}; }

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
    /// For a position of the left section that has an SA sample at or behind it.
    u64 row_of(u64 position) const;

    const sort_state* work_;
    const lf_index* index_;
    span<const section> behind_;
    struct known_start {
        u64 position = ~u64{0} / 2, rank = 0;
    } start_;  // until one is passed, it lies far past the text
    bytes earlier_text_, later_text_;
    std::array<repeat, 128> repeats_{};  // by a hash of the distance
};

}  // namespace plcp_em::bwt
