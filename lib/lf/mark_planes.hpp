// Backward search for all intervals at once, 64 ranks to a word.
#pragma once

#include <bitset>
#include <functional>
#include <memory>

#include "lf/pass.hpp"

namespace plcp_em::lf {

/// Two bits for each rank, in scratch; all zero at first.
///
/// The marks cut the ranks into intervals, and rank 0 always starts one. `step` replaces the intervals by all their
/// extensions to the left: it marks the first occurrence of each symbol in each interval, and moves these marks along
/// LF. The other plane is moved along LF as it is.
class mark_planes {
  public:
    /// Sees the planes of one block, and may change them. The blocks of a chunk come in order, to one worker.
    using visitor = std::function<void(const block&, span<mark_word>)>;

    explicit mark_planes(const bwt_levels& bwt);
    ~mark_planes();

    /// Shows each block to `visit`, then moves it.
    void step(const visitor& visit);
    /// Shows each block to `visit`, and frees the planes.
    void finish(const visitor& visit);

  private:
    class mover;
    using digit_set = std::bitset<256>;

    void move(const level& digits, const visitor* visit);
    void read_chunk(unsigned worker, size_t chunk, const visitor& use);
    void hand_marks_across_chunks(const level& digits, const std::vector<digit_set>& owed_after);

    const bwt_levels* bwt_;
    pieces_by_chunk pieces_;
    std::vector<std::vector<u64>> late_marks_;  // for each chunk, sorted: ranks whose marks the pieces lack
    std::vector<io::buffer<mark_word>> blocks_;
    std::vector<std::unique_ptr<mover>> movers_;
};

}  // namespace plcp_em::lf
