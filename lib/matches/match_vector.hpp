// Match lengths as a vector in the form of the PLCP's, made from matches in any order.
//
// A match of length l at p is also one of l - 1 at p + 1. So the match at each position ends at the furthest end of
// all that start no later, and those ends never fall. The vector holds their steps in unary.
#pragma once

#include "io/sort/sorter.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::matches {

class match_vector {
  public:
    /// All `size` lengths are 0 at first, and none will be above `longest`.
    match_vector(walk::workspace& work, u64 size, u64 longest);

    /// At most one for each position. It must end before the last.
    void add(u64 position, u64 length) {
        unfolded_->push(0, position, length);
        ++count_;
    }
    /// Folds the matches into the vector if they have reached their share of the disk. It takes half of the free RAM.
    void keep_to_room();
    void describe(io::archive& saved);
    format::packed_array finish();

  private:
    void fold();

    walk::workspace* work_;
    io::sorter_shape shape_;
    std::optional<io::sorter> unfolded_;
    u64 count_ = 0;
    io::shared_source bits_;  // of no bytes until the first fold
};

}  // namespace plcp_em::matches
