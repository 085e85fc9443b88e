// Sends walkers down a block's tree, which sorts them by symbol and ranks each among the occurrences of its symbol.
#pragma once

#include "lf/trees/block_tree.hpp"

namespace plcp_em::lf {

class tree_descent {
  public:
    tree_descent(io::memory_budget& budget, const geometry& shape, size_t max_walkers)
        : cpu_(shape.cpu), counts_(budget, shape.block_ranks / 64 + slack_words), spare_(budget, max_walkers) {}

    /// Calls `arrive(symbol, walkers)` with the walkers of each leaf, in order and maybe in parts. Their places then
    /// count the leaf's symbols. Overwrites `walkers`.
    template <class t_arrive>
    void run(const block_tree& tree, span<walker> walkers, t_arrive&& arrive) const {
        if (tree.head().runs > 0) return merge_with_runs(tree, walkers, arrive);
        if (!walkers.empty()) descend(tree, tree.root(), walkers, spare_.data(), arrive);
    }

  private:
    /// Each leaf has an equal part of `spare_`, so the walkers go as many at a time as fit that.
    template <class t_arrive>
    void merge_with_runs(const block_tree& tree, span<const walker> walkers, t_arrive& arrive) const {
        const size_t leaves = tree.head().leaves, room = spare_.size() / leaves;
        std::array<walker*, max_run_leaves> ends;
        const run_table runs = tree.runs();
        while (!walkers.empty()) {
            const span<const walker> some = walkers.first(std::min(room, walkers.size()));
            for (size_t leaf = 0; leaf < leaves; ++leaf) ends[leaf] = &spare_[leaf * room];
            cpu_->merge_walkers(runs, some, ends.data());
            for (size_t leaf = 0; leaf < leaves; ++leaf) {
                const span<const walker> arrived(&spare_[leaf * room],
                                                 static_cast<size_t>(ends[leaf] - &spare_[leaf * room]));
                if (!arrived.empty()) arrive(tree.head().entries[leaf].symbol, arrived);
            }
            walkers = walkers.subspan(some.size());
        }
    }

    /// `room` is free for as many walkers. Those that go right move there, and each side's room is what the other
    /// side has left.
    template <class t_arrive>
    void descend(const block_tree& tree, tree_node node, span<walker> walkers, walker* room, t_arrive& arrive) const {
        while (!node.is_leaf()) {
            cpu_->count_before(tree.node_bits(node), place_of(walkers[walkers.size() - 1]) / 64 + 1, counts_.data());
            const size_t lefts = cpu_->split_walkers(tree.node_bits(node), counts_.data(), walkers, room);
            const span<walker> rights(room, walkers.size() - lefts);
            if (lefts > 0) descend(tree, tree.left(node), walkers.first(lefts), rights.end(), arrive);
            if (rights.empty()) return;
            node = tree.right(node);
            room = walkers.data() + lefts;
            walkers = rights;
        }
        arrive(tree.symbol(node), span<const walker>(walkers));
    }

    const kernels* cpu_;
    io::buffer<u16> counts_;
    io::buffer<walker> spare_;
};

}  // namespace plcp_em::lf
