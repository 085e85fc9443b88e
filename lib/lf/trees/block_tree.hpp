// A block of bytes as a wavelet tree, shaped by the Huffman code of that block alone.
//
// A BWT is locally skewed, so a tree for each block has about half the levels of one tree for the whole. That halves
// both the disk and the work of every pass. The *node bits* of an inner node are one bit for each of its symbols, 1 for
// right, padded to a word. A block of few runs keeps its leaves, but has its runs (block_runs.hpp) in
// place of the bits.
#pragma once

#include <array>
#include <optional>

#include "lf/trees/block_runs.hpp"
#include "lf/trees/geometry.hpp"

namespace plcp_em::lf {

struct leaf_entry {
    u16 last;   ///< The symbols of this leaf and those left of it, less one.
    u8 symbol;  ///< Of this leaf.
    // Of the inner node with this entry's index in preorder:
    u8 split;         ///< The first leaf of its right side.
    u16 node_offset;  ///< In words.
};

struct tree_head {
    u16 leaves, node_words;
    u16 runs;  ///< If not 0, there are no node bits.
    std::array<leaf_entry, 256> entries;

    size_t stored_bytes() const { return 3 * sizeof(u16) + leaves * sizeof(leaf_entry); }
};
static_assert(sizeof(leaf_entry) == 6 && sizeof(tree_head) == 6 + 256 * sizeof(leaf_entry));

/// A leaf or an inner node.
struct tree_node {
    size_t first_leaf, end_leaf;
    size_t index;  ///< Among the inner nodes, in preorder.

    bool is_leaf() const { return end_leaf - first_leaf == 1; }
};

/// One tree in RAM. Its *body*, the node bits or the runs, belongs to whoever has made it.
class block_tree {
  public:
    /// The most words that a body can have, with slack.
    static size_t max_body_words(size_t block_ranks) { return block_ranks / 8 + max_leaves(block_ranks) + slack_words; }
    static size_t max_leaves(size_t block_ranks) { return std::min<size_t>(block_ranks, 256); }

    tree_node root() const { return {0, head_.leaves, 0}; }
    tree_node left(tree_node node) const { return {node.first_leaf, head_.entries[node.index].split, node.index + 1}; }
    tree_node right(tree_node node) const {
        const size_t split = head_.entries[node.index].split;
        return {split, node.end_leaf, node.index + split - node.first_leaf};
    }
    /// The symbols in the leaves left of `node`.
    size_t symbols_before(tree_node node) const { return starts_[node.first_leaf]; }
    size_t size(tree_node node) const { return starts_[node.end_leaf] - starts_[node.first_leaf]; }
    u8 symbol(tree_node leaf) const { return head_.entries[leaf.first_leaf].symbol; }

    const tree_head& head() const { return head_; }
    /// Adds the tree's symbols to `counts`.
    void count_symbols(span<u64> counts) const;
    span<const u64> all_node_bits() const { return {body_, head_.node_words}; }
    const u64* node_bits(tree_node node) const { return body_ + head_.entries[node.index].node_offset; }

    /// These two are for a block that has runs.
    run_table runs() const { return run_table_at(runs_, head_.runs, head_.leaves); }
    const_bytes stored_runs() const { return {reinterpret_cast<const u8*>(runs_), run_table_bytes(head_.runs)}; }

  private:
    friend class tree_builder;
    friend class tree_reader;

    void index_leaves();
    /// Sets the offsets for a subtree whose node bits start at `offset`, and returns their end.
    size_t place_node_bits(tree_node node, size_t offset);

    tree_head head_{};
    const u64* body_ = nullptr;
    const u16* runs_ = nullptr;  // the body, if it is runs
    std::array<u32, 257> starts_{};
};

class tree_builder {
  public:
    tree_builder(io::memory_budget& budget, const geometry& shape);

    /// The tree is valid until the next call.
    const block_tree& build(const_bytes symbols);
    /// From now on, the trees call symbol s `names[s]`.
    void rename(const byte_map& names) { names_ = names; }

  private:
    /// The last place of each run, or nothing if they are plainly too many.
    span<const u16> find_runs(const_bytes symbols) const;
    bool prefers(span<const u16> runs) const;
    void split(tree_node node, size_t depth);
    u8* symbols_of(tree_node node, size_t depth) const;

    const geometry* shape_;
    const kernels* cpu_;
    block_tree tree_;
    io::buffer<u64> body_;
    std::optional<byte_map> names_;
    std::array<io::buffer<u8>, 2> levels_;  // leaf numbers; a node reads one and writes its children to the other
};

}  // namespace plcp_em::lf
