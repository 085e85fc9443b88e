// Sends walkers down a block's tree, which sorts them by symbol and ranks each among the occurrences of its symbol.
#pragma once

#include "lf/block_tree.hpp"

namespace plcp_em::lf {

/// The walkers that reached a leaf. Their places count the leaf's symbols.
struct leaf_walkers {
    u8 symbol;
    span<walker> walkers;
    bool reversed;  ///< They stand last first.
};

class tree_descent {
  public:
    tree_descent(io::memory_budget& budget, const geometry& shape, size_t max_walkers)
        : cpu_(shape.cpu),
          tree_(budget, shape.block_ranks),
          counts_(budget, shape.block_ranks / 64 + 1),
          spare_(budget, max_walkers) {}

    const block_tree& tree() const { return tree_; }
    void load(const io::source& file, u64 index) { tree_.load(file, index); }

    /// Calls `arrive(leaf_walkers)` for each leaf that a walker reaches. Overwrites `walkers`.
    template <class t_arrive>
    void run(span<walker> walkers, t_arrive&& arrive) const {
        descend(tree_.root(), leaf_walkers{0, walkers, false}, spare_.data(), arrive);
    }

  private:
    /// A node's walkers move between two arrays, but keep the same stretch of both.
    template <class t_arrive>
    void descend(tree_node node, leaf_walkers group, walker* other, t_arrive& arrive) const {
        while (!group.walkers.empty() && !node.is_leaf()) {
            const size_t offset = tree_.side_offset(node);
            const span<walker> in = group.walkers, out(other, in.size());
            const size_t lefts = cpu_->split_walkers(&tree_.all_sides()[offset], counts_.data(), in, out.data());
            if (lefts > 0) descend(tree_.left(node), {0, out.first(lefts), group.reversed}, in.data(), arrive);
            node = tree_.right(node);
            group = {0, out.subspan(lefts), !group.reversed};
            other = in.data() + lefts;
        }
        if (group.walkers.empty()) return;
        group.symbol = tree_.symbol(node);
        arrive(group);
    }

    const kernels* cpu_;
    block_tree tree_;
    io::buffer<u16> counts_;
    io::buffer<walker> spare_;
};

}  // namespace plcp_em::lf
