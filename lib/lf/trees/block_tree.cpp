#include "lf/trees/block_tree.hpp"

#include <algorithm>

namespace plcp_em::lf {
namespace {

/// Between the symbols of two leaves, for what `split_symbols` touches past an end.
constexpr size_t gap_bytes = slack_bytes;

/// Huffman's tree: the leaves by rising count, then the inner nodes as they are made, the root last.
class huffman_tree {
  public:
    struct node {
        u32 count;
        u16 left, right;  // a leaf has its symbol in both
    };

    explicit huffman_tree(const byte_counts& counts) {
        for (u16 symbol = 0; symbol < 256; ++symbol) {
            if (counts[symbol] > 0) nodes_[size_++] = {counts[symbol], symbol, symbol};
        }
        leaves_ = size_;
        std::sort(nodes_.begin(), nodes_.begin() + leaves_, [](node a, node b) { return a.count < b.count; });
        u16 next_leaf = 0, next_inner = leaves_;
        const auto take_lightest = [&] {
            const bool leaf =
                next_leaf < leaves_ && (next_inner == size_ || nodes_[next_leaf].count <= nodes_[next_inner].count);
            return leaf ? next_leaf++ : next_inner++;
        };
        while (size_ < 2 * leaves_ - 1) {
            const u16 left = take_lightest(), right = take_lightest();
            nodes_[size_++] = {nodes_[left].count + nodes_[right].count, left, right};
        }
    }

    /// Fills an entry for each leaf, and returns their number.
    u16 list(std::array<leaf_entry, 256>& entries) {
        list_below(size_ - size_t{1}, entries);
        return leaves_;
    }

  private:
    void list_below(size_t index, std::array<leaf_entry, 256>& entries) {
        if (index < leaves_) {
            listed_symbols_ += nodes_[index].count;
            entries[listed_leaves_].last = static_cast<u16>(listed_symbols_ - 1);
            entries[listed_leaves_++].symbol = static_cast<u8>(nodes_[index].left);
            return;
        }
        leaf_entry& own = entries[listed_inner_++];
        list_below(nodes_[index].left, entries);
        own.split = static_cast<u8>(listed_leaves_);
        list_below(nodes_[index].right, entries);
    }

    std::array<node, 511> nodes_{};
    u16 size_ = 0, leaves_ = 0;
    size_t listed_leaves_ = 0, listed_inner_ = 0, listed_symbols_ = 0;
};

}  // namespace

void block_tree::count_symbols(span<u64> counts) const {
    for (size_t i = 0; i < head_.leaves; ++i) counts[head_.entries[i].symbol] += starts_[i + 1] - starts_[i];
}

void block_tree::index_leaves() {
    for (size_t leaf = 0; leaf < head_.leaves; ++leaf) starts_[leaf + 1] = head_.entries[leaf].last + 1U;
}

size_t block_tree::place_node_bits(tree_node node, size_t offset) {
    for (; !node.is_leaf(); node = right(node)) {
        head_.entries[node.index].node_offset = static_cast<u16>(offset);
        offset = place_node_bits(left(node), offset + words_for(size(node)));
    }
    return offset;
}

tree_builder::tree_builder(io::memory_budget& budget, const geometry& shape)
    : shape_(&shape), cpu_(shape.cpu), body_(budget, block_tree::max_body_words(shape.block_ranks)) {
    tree_.body_ = body_.data();
    for (auto& level : levels_) {
        level = io::buffer<u8>(budget, shape.block_ranks + gap_bytes * block_tree::max_leaves(shape.block_ranks));
    }
}

u8* tree_builder::symbols_of(tree_node node, size_t depth) const {
    return &levels_[depth % 2][tree_.symbols_before(node) + gap_bytes * node.first_leaf];
}

void tree_builder::split(tree_node node, size_t depth) {
    if (node.is_leaf()) return;
    const tree_node left = tree_.left(node), right = tree_.right(node);
    cpu_->split_symbols({symbols_of(node, depth), tree_.size(node)}, static_cast<u8>(right.first_leaf),
                        &body_[tree_.head_.entries[node.index].node_offset], symbols_of(left, depth + 1),
                        symbols_of(right, depth + 1));
    split(left, depth + 1);
    split(right, depth + 1);
}

span<const u16> tree_builder::find_runs(const_bytes symbols) const {
    constexpr size_t deep_tree_levels = 3;
    const size_t most =
        std::min(symbols.size() / 8, deep_tree_levels * words_for(symbols.size()) * shape_->runs_per_100_words / 100);
    u16* const lasts = reinterpret_cast<u16*>(levels_[1].data());
    const size_t runs = cpu_->list_runs(symbols, most, lasts);
    return {lasts, runs <= most ? runs : 0};
}

bool tree_builder::prefers(span<const u16> runs) const {
    const tree_head& head = tree_.head_;
    return !runs.empty() && 100 * runs.size() <= size_t{head.node_words} * shape_->runs_per_100_words &&
           head.leaves <= std::min(max_run_leaves, max_batch_walkers(*shape_));
}

const block_tree& tree_builder::build(const_bytes symbols) {
    const span<const u16> runs = find_runs(symbols);
    byte_counts counts = runs.empty() ? cpu_->count_symbols(symbols, levels_[0].data()) : byte_counts{};
    u32 end = 0;
    for (const u32 last : runs) counts[symbols[last]] += last + 1 - std::exchange(end, last + 1);

    tree_head& head = tree_.head_;
    head.leaves = huffman_tree(counts).list(head.entries);
    tree_.index_leaves();
    head.node_words = static_cast<u16>(tree_.place_node_bits(tree_.root(), 0));

    byte_map leaf_of{};
    for (size_t leaf = 0; leaf < head.leaves; ++leaf) {
        u8& symbol = head.entries[leaf].symbol;
        leaf_of[symbol] = static_cast<u8>(leaf);
        if (names_) symbol = (*names_)[symbol];
    }
    if (prefers(runs)) {
        u16* const table = reinterpret_cast<u16*>(body_.data());
        write_run_table(symbols, runs, leaf_of, table);
        tree_.runs_ = table;
        head.runs = static_cast<u16>(runs.size());
        head.node_words = 0;
        return tree_;
    }
    head.runs = 0;
    if (head.leaves > 1) cpu_->map_symbols(symbols, leaf_of, levels_[0].data());
    split(tree_.root(), 0);
    return tree_;
}

}  // namespace plcp_em::lf
