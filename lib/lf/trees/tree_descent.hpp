// Sends walkers down a block's tree, which sorts them by symbol and ranks each among the occurrences of its symbol.
#pragma once

#include "lf/trees/block_tree.hpp"

namespace plcp_em::lf {

class tree_descent {
  public:
    tree_descent(io::memory_budget& budget, const geometry& shape, size_t max_walkers)
        : cpu_(shape.cpu), counts_(budget, shape.block_ranks / 64 + slack_words), spare_(budget, max_walkers) {}

    /// Calls `arrive(symbol, walkers)` for each leaf that a walker reaches. Their places then count the leaf's
    /// symbols. Overwrites `walkers`.
    template <class t_arrive>
    void run(const block_tree& tree, span<walker> walkers, t_arrive&& arrive) const {
        if (!walkers.empty()) descend(tree, tree.root(), walkers, spare_.data(), arrive);
    }

  private:
    /// `room` is free for as many walkers. Those that go right move there, and each side's room is what the other
    /// side has left.
    template <class t_arrive>
    void descend(const block_tree& tree, tree_node node, span<walker> walkers, walker* room, t_arrive& arrive) const {
        while (!node.is_leaf()) {
            const u64* node_bits = &tree.all_node_bits()[tree.node_offset(node)];
            const size_t lefts = cpu_->split_walkers(node_bits, counts_.data(), walkers, room);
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
