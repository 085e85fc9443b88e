// Many walkers going along LF together, that is, backwards through the text. One step of all is one sweep of the BWT.
#pragma once

#include <functional>
#include <memory>

#include "io/sorter.hpp"
#include "lf/pass.hpp"
#include "lf/tree_descent.hpp"

namespace plcp_em::lf {

/// What to do during a sweep. Each is optional.
struct sweep_handlers {
    /// Sees walkers before they move; their places count from the block's start, and the blocks of a chunk come in
    /// order, to one worker. Returns those that go on, moved to the front in order.
    std::function<span<walker>(const block&, span<walker>)> visit;
    /// Sees walkers, in any order, whose BWT symbols have `digit` as the digit of this pass.
    std::function<void(unsigned worker, size_t pass, u8 digit, span<const walker>)> read_digit;
    /// Runs on the caller's thread when a pass is complete.
    std::function<void(size_t pass)> end_pass;
};

/// The most walkers that a handler sees at once.
inline size_t max_batch_walkers(const geometry& shape) {
    return shape.block_ranks / 16;
}

class walk {
  public:
    /// Starts a walker for each record of `starts`, a finished sorter: the key is its rank, the value its id.
    walk(const bwt_levels& bwt, io::sorter& starts);
    ~walk();

    bool empty() const;
    /// Moves every walker from rank r to LF(r).
    void step(const sweep_handlers& handlers);
    /// Shows the walkers to `visit` as `step` would, and ends them.
    void finish(const std::function<void(const block&, span<walker>)>& visit);

  private:
    class mover;

    void collect_pieces();

    const bwt_levels* bwt_;
    pieces_by_chunk pieces_;
    std::vector<std::unique_ptr<mover>> movers_;
};

}  // namespace plcp_em::lf
