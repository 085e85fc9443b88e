// The shape of a suffix tree, from one pass over its LCP values in rank order.
// E. Ohlebusch, J. Fischer and S. Gog, CST++, 2010; K. Sadakane, Compressed Suffix Trees with Full Functionality, 2007.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <sdsl/int_vector.hpp>
#include <sdsl/sorted_multi_stack_support.hpp>

namespace plcp_em::detail {

/// The super-Cartesian tree of the LCP array, as `cst_sct3` stores it.
struct cartesian_tree {
    /// Rank r opens a parenthesis, which closes just before the next smaller value opens.
    sdsl::bit_vector parentheses;
    /// For each closing parenthesis, whether its rank is the first that splits an inner node of the suffix tree.
    sdsl::bit_vector first_child;
    std::uint64_t inner_nodes = 0;

    /// Of the suffix tree. That of the empty text is one node, both root and leaf.
    std::uint64_t nodes() const { return first_child.size() == 1 ? 1 : first_child.size() + inner_nodes; }
};

/// Appends a few bits at a time to a vector of zeros, with no branch.
struct bit_cursor {
    std::uint64_t* words;
    std::uint64_t size = 0, open = 0;

    void append(std::uint64_t bits, std::uint64_t count) {
        const std::uint64_t shift = size % 64;
        words[size / 64] = open |= bits << shift;
        open = shift + count < 64 ? open : bits >> 1 >> (63 - shift);
        size += count;
    }
    void flush() const {
        if (open != 0) words[size / 64] = open;
    }
};

/// Keeps the values whose parentheses are open on a stack. Its top is a plain array. The stack can grow to n values,
/// so the rest goes to one of 2n bits.
class cartesian_tree_builder {
  public:
    explicit cartesian_tree_builder(std::uint64_t n)
        : tree_{sdsl::bit_vector(2 * n, 0), sdsl::bit_vector(n, 0)},
          parentheses_{tree_.parentheses.data()},
          first_child_{tree_.first_child.data()} {}

    void add(const std::uint64_t* values, std::size_t count) {
        bit_cursor parentheses = parentheses_, first_child = first_child_;
        std::size_t depth = depth_;
        for (std::size_t i = 0; i < count;) {
            if (depth - margin >= top_.size() - margin) depth = rebalance(depth);
            // How many values close cannot be predicted. So four are always looked at.
            const std::uint64_t value = values[i] + 1, *end = top_.data() + depth;
            std::uint64_t closed = 0, first_of_value = 0;
            for (std::ptrdiff_t j = 0; j < 4; ++j) {
                closed += end[-1 - j] > value ? 1 : 0;
                first_of_value |= std::uint64_t{end[-1 - j] != end[-2 - j]} << j;
            }
            first_child.append(first_of_value & ((std::uint64_t{1} << closed) - 1), closed);
            const std::uint64_t opened = 1 - closed / 4;
            parentheses.append(opened << closed, closed + opened);
            depth -= closed;
            top_[depth] = opened != 0 ? value : top_[depth];
            depth += opened;
            i += opened;
        }
        parentheses_ = parentheses;
        first_child_ = first_child;
        depth_ = depth;
    }

    cartesian_tree finish() {
        for (; first_child_.size < tree_.first_child.size(); --depth_) {
            if (depth_ < margin) depth_ = rebalance(depth_);
            first_child_.append(top_[depth_ - 1] != top_[depth_ - 2] ? 1 : 0, 1);
        }
        parentheses_.flush();
        first_child_.flush();
        tree_.inner_nodes = sdsl::util::cnt_one_bits(tree_.first_child);
        return std::move(tree_);
    }

  private:
    /// The array always holds this many. The stack starts with as many zeros, below all values, which count from 1.
    static constexpr std::size_t margin = 5;

    /// Moves half of a full array down, or refills one that is nearly empty. Returns its new depth.
    std::size_t rebalance(std::size_t depth) {
        const std::size_t half = top_.size() / 2;
        if (depth >= margin) {
            if (!below_) below_.emplace(tree_.first_child.size() + 2 * margin);
            for (std::size_t i = 0; i < half; ++i) below_->push(top_[i]);
            std::copy(top_.begin() + half, top_.end(), top_.begin());
            return half;
        }
        std::copy_n(top_.begin(), depth, top_.begin() + half);
        for (std::size_t i = half; i-- > 0; below_->pop()) top_[i] = below_->top();
        return half + depth;
    }

    cartesian_tree tree_;
    bit_cursor parentheses_, first_child_;
    std::array<std::uint64_t, 1024> top_{};
    std::size_t depth_ = margin;
    std::optional<sdsl::sorted_multi_stack_support> below_;
};

/// The parentheses of the suffix tree itself, as `cst_sada` stores them.
///
/// Each first child in `tree` stands for an inner node. That node closes where the first child closes, and opens just
/// before the leaf of the first child's parent. So the scan runs backwards, where it meets the closing first.
inline sdsl::bit_vector suffix_tree_parentheses(const cartesian_tree& tree) {
    sdsl::bit_vector out(2 * tree.nodes(), 0);
    std::uint64_t written_from = out.size(), closed = tree.first_child.size();
    // For each rank whose opening is still to come: a false, then a true for each node that opens before its leaf.
    std::vector<bool> pending;
    for (std::uint64_t i = tree.parentheses.size() - 1; i > 0; --i) {
        if (!tree.parentheses[i]) {
            if (tree.first_child[--closed]) {
                pending.push_back(true);
                --written_from;
            }
            pending.push_back(false);
            continue;
        }
        written_from -= 2;
        out[written_from] = true;
        for (; pending.back(); pending.pop_back()) out[--written_from] = true;
        pending.pop_back();
    }
    // Left are the leaf of rank 0 and, unless it is the root itself, the root.
    out[0] = true;
    if (out.size() > 2) out[1] = true;
    return out;
}

}  // namespace plcp_em::detail
