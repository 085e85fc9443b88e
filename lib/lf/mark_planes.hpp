// Backward search for all intervals at once, 64 ranks to a word.
#pragma once

#include <bitset>
#include <functional>
#include <memory>

#include "lf/mark_streams.hpp"
#include "lf/trees/pass.hpp"

namespace plcp_em::lf {

/// Two bits for each rank, in scratch; all zero at first.
///
/// The marks cut the ranks into intervals, and rank 0 always starts one. `step` replaces the intervals by all their
/// extensions to the left: it marks the first occurrence of each symbol in each interval, and moves these marks along
/// LF. It also moves the old marks along LF as they are; those are *followed*. The second plane tells the others.
class mark_planes {
  public:
    using planes = mark_spans<const u64>;

    /// Both are optional.
    struct visitor {
        /// As in `chunk_handlers`.
        std::function<void(unsigned worker, chunk_range)> announce;
        /// Sees the planes of one block. The blocks of a chunk come in order, to one worker.
        std::function<void(const block&, planes)> see;
    };

    /// Each step also marks the first `terminator_ranks` ranks: in a collection, no two terminators are equal.
    explicit mark_planes(const bwt_levels& bwt, u64 terminator_ranks = 0);
    ~mark_planes();

    /// Shows each block to `visit`, then moves it.
    void step(const visitor& visit);
    /// Between steps.
    void describe(io::archive& saved);
    /// Frees what only `step` needs.
    void stop_stepping();
    /// Shows each block to `visit`, and frees the planes.
    void finish(const visitor& visit);

  private:
    class mover;
    using digit_set = std::bitset<256>;

    void move(const level& digits, const visitor& visit);
    void read_chunk(unsigned worker, size_t chunk, const std::function<void(const block&, planes)>& use);
    void hand_marks_across_chunks(const level& digits, const std::vector<digit_set>& owed_after);

    const bwt_levels* bwt_;
    u64 terminator_ranks_, due_terminator_ranks_ = 0;  // the second is 0 within a step, and before the first
    pieces_by_chunk pieces_;
    std::vector<std::vector<u64>> late_marks_;  // for each chunk, sorted: ranks whose marks the pieces lack
    per_worker<mark_reader> readers_;
    std::vector<std::unique_ptr<mover>> movers_;
};

}  // namespace plcp_em::lf
