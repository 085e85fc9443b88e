// The BWT, recoded for moving things along LF.
//
// LF is a stable sort of the ranks by their symbols. It is done as a radix sort: one pass for each digit of the codes,
// lowest first. A pass needs one output cursor for each value of its digit, so the width of a digit trades passes
// against RAM. With one digit this is the paper's "Computing the succinct PLCP array"; with digits of one bit it is
// "Reducing Internal Memory Usage".
#pragma once

#include <vector>

#include "format/packed_array.hpp"
#include "io/scratch/scratch.hpp"
#include "lf/trees/alphabet.hpp"
#include "lf/trees/tree_file.hpp"

namespace plcp_em::lf {

/// One digit of all symbols, in the order that the passes before have left them in.
struct level {
    size_t fan_out = 0;            ///< Digits are below this.
    std::vector<tree_file> trees;  ///< For each chunk.
    io::buffer<u64> targets;

    /// Where the pass puts the first `digit` of `chunk`. The chunk after the last tells where the digit ends.
    u64& target(size_t chunk, size_t digit) const { return targets[chunk * fan_out + digit]; }
    /// The ranks that the pass gives to each digit start at these.
    span<const u64> starts() const { return targets.first(fan_out); }
    u64 count(size_t digit) const { return target(trees.size(), digit) - target(0, digit); }
};

class bwt_levels {
  public:
    bwt_levels(io::scratch_space& space, const geometry& shape, const format::packed_array& bwt,
               const symbol_codes& codes);

    io::scratch_space& space() const { return *space_; }
    io::job& job() const { return space_->owner(); }
    const geometry& shape() const { return shape_; }
    const std::vector<level>& passes() const { return passes_; }
    /// What a sweep costs apart from its walkers, in runs. A word of node bits counts as two.
    u64 sweep_cost() const;

    /// As `scratch_space::keep_in_ram`. What room is free then goes to the trees, since every sweep reads them.
    void keep_in_ram(io::residency allowed) const;
    /// Moves one worker's share of the trees into what room is free.
    void enter_ram(unsigned worker, io::read_ahead* ahead) const;

  private:
    io::scratch_space* space_;
    geometry shape_;
    std::vector<level> passes_;
};

}  // namespace plcp_em::lf
