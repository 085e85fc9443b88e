// The paper's PD: for each rank, the rounds in which it was active, in unary.
//
// We count at the rank that LF leads to, which saves the paper's inverse sort. So the count at ISA[p] is the *gain* of
// position p + 1: PLCP[p + 1] - PLCP[p] + 1, the zeros before its one in the PLCP vector. Positions wrap round.
#pragma once

#include <functional>

#include "plcp/workspace.hpp"

namespace plcp_em::plcp {

class tally {
  public:
    /// All counts are 0.
    explicit tally(workspace& work);

    /// Adds 1 at the ranks that were active in the round that left `words`. A chunk's blocks must come in order.
    void add(const lf::block& at, span<const lf::mark_word> words);
    /// The same for the last round: the block's unary codes go to `use`, some words at a time, instead of to scratch.
    void add_and_take(const lf::block& at, span<const lf::mark_word> words,
                      const std::function<void(const_bytes)>& use);

    /// The block's ranks that are *missing*: irreducible, with an LCP value that the marks do not give yet.
    /// Valid until the worker's next call.
    span<const u64> missing(const lf::block& at, span<const lf::mark_word> words);

  private:
    struct lane {
        lane(io::memory_budget& budget, const lf::geometry& shape);

        io::reader in;
        io::writer out;
        io::buffer<u64> plane, updated;
    };

    /// The length of a block's codes.
    struct block_bits {
        u64 before, after;
    };

    /// Fills the lane's plane with the active ranks.
    block_bits begin_block(const lf::block& at, span<const lf::mark_word> words);
    void update(lane& own, block_bits bits, const std::function<void(const_bytes)>& use) const;

    workspace* work_;
    lf::per_worker<lane> lanes_;
    // For each chunk. Each block of `counts_` is its length in bits, then its codes, padded to a word.
    std::vector<io::scratch_file> counts_, irreducible_;
};

}  // namespace plcp_em::plcp
