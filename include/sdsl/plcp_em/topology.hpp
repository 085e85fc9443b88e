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

/// Appends up to 63 bits at a time to a vector of zeros.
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
    /// Fills in `zeros`, whose vectors have 2n and n bits.
    explicit cartesian_tree_builder(cartesian_tree zeros)
        : tree_(std::move(zeros)), parentheses_{tree_.parentheses.data()}, first_child_{tree_.first_child.data()} {}

    void add(const std::uint64_t* values, std::size_t count) {
        for (const std::uint64_t* const end = values + count; values != end;) {
            if (depth_ < margin || depth_ + batch_steps > top_.size()) rebalance();
            values = add_batch(values, std::min(static_cast<std::size_t>(end - values), batch_steps));
        }
    }

    cartesian_tree finish() {
        for (; first_child_.size < tree_.first_child.size(); --depth_) {
            if (depth_ < margin) rebalance();
            first_child_.append(firsts_[depth_ - 1] & 1, 1);
        }
        parentheses_.flush();
        first_child_.flush();
        tree_.inner_nodes = sdsl::util::cnt_one_bits(tree_.first_child);
        return std::move(tree_);
    }

  private:
    /// A step makes up to four bits of each vector, so a batch makes less than a word.
    static constexpr std::size_t batch_steps = 15;
    /// What a batch may look at. The stack starts with as many zeros, below all values, which count from 1.
    static constexpr std::size_t margin = 4 * batch_steps + 2;

    /// How many values close cannot be predicted, but it is seldom over three. So a step closes four, or else counts
    /// with no branch and takes the next value. Returns the first value that is left.
    const std::uint64_t* add_batch(const std::uint64_t* values, std::size_t steps) {
        std::uint64_t parentheses = 0, first_child = 0, opened = 0, closed = 0;
        std::size_t depth = depth_;
        const auto close = [&](std::uint64_t count) {
            first_child |= (firsts_[depth - 1] & ((std::uint64_t{1} << count) - 1)) << closed;
            closed += count;
            depth -= count;
        };
        for (; steps > 0; --steps) {
            const std::uint64_t value = values[opened] + 1;
            const auto closes = [&](std::size_t down) { return top_[depth - down] > value ? 1U : 0U; };
            if (closes(4) != 0) {
                close(4);
                continue;
            }
            close(closes(1) + closes(2) + closes(3));
            put(depth++, value);
            parentheses |= std::uint64_t{1} << (opened++ + closed);
        }
        parentheses_.append(parentheses, opened + closed);
        first_child_.append(first_child, closed);
        depth_ = depth;
        return values + opened;
    }

    void put(std::size_t place, std::uint64_t value) {
        top_[place] = value;
        firsts_[place] = 2 * firsts_[place - 1] + (top_[place - 1] != value ? 1U : 0U);
    }

    /// Moves half of a full array down, or refills one that is nearly empty.
    void rebalance() {
        const std::size_t half = top_.size() / 2;
        if (depth_ >= margin) {
            if (!below_) below_.emplace(tree_.first_child.size() + 2 * margin);
            for (std::size_t i = 0; i < half; ++i) below_->push(top_[i]);
            std::copy(top_.begin() + half, top_.end(), top_.begin());
            depth_ -= half;
        } else {
            std::copy_n(top_.begin(), depth_, top_.begin() + half);
            for (std::size_t i = half; i-- > 0; below_->pop()) top_[i] = below_->top();
            depth_ += half;
        }
        for (std::size_t place = 1; place < depth_; ++place) put(place, top_[place]);
    }

    cartesian_tree tree_;
    bit_cursor parentheses_, first_child_;
    std::array<std::uint64_t, 1024> top_{};
    /// Bit i tells whether the value i places further down differs from the one below it.
    std::array<std::uint32_t, 1024> firsts_{};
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
