// The shape of a suffix tree, from one pass over its LCP values in rank order.
// E. Ohlebusch, J. Fischer and S. Gog, CST++, 2010; K. Sadakane, Compressed Suffix Trees with Full Functionality, 2007.
#pragma once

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

class cartesian_tree_builder {
  public:
    explicit cartesian_tree_builder(std::uint64_t n)
        : tree_{sdsl::bit_vector(2 * n, 0), sdsl::bit_vector(n, 0)}, open_values_(n) {}

    void add(const std::uint64_t* values, std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) {
            while (!open_values_.empty() && open_values_.top() > values[i]) close();
            open_values_.push(values[i]);
            tree_.parentheses[opened_++ + closed_] = true;
        }
    }

    cartesian_tree finish() {
        while (!open_values_.empty()) close();
        return std::move(tree_);
    }

  private:
    void close() {
        const bool was_first_of_its_value = open_values_.pop();
        tree_.first_child[closed_++] = was_first_of_its_value;
        tree_.inner_nodes += was_first_of_its_value ? 1 : 0;
    }

    cartesian_tree tree_;
    sdsl::sorted_multi_stack_support open_values_;
    std::uint64_t opened_ = 0, closed_ = 0;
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
