// A *band* of 16 Ki rows of a BWT, as a wavelet tree of degree 4 in the shape of the band's own Huffman code.
//
// Neighbouring rows share their context, so a band has few frequent symbols and most codes are one or two digits long.
// The digits of the nodes lie level by level, and each node starts a new unit.
#pragma once

#include <array>

#include "io/memory.hpp"

namespace plcp_em::bwt {

constexpr u64 rows_per_band = u64{1} << 14;
constexpr unsigned max_code_digits = 5;

/// 128 digits of a node. The counts stand in the middle, so that a rank looks at only one half.
struct digit_unit {
    std::array<u64, 2> front;  ///< Bit i of word k is bit k of digit i.
    /// Where each digit leads from here: to a rank if its child is a leaf, else to a *place* among the digits below the
    /// root.
    std::array<u16, 4> onward;
    std::array<u64, 2> back;
};
constexpr u64 digits_per_unit = 128;
constexpr u64 root_units = rows_per_band / digits_per_unit;

/// Its digits, the first one lowest, and then a 1.
using symbol_code = u32;
constexpr symbol_code empty_code = 1;

/// The buffers of one worker.
class digit_tree_builder {
  public:
    static constexpr size_t ram_bytes = 3 * rows_per_band + 1 + 64;
    /// Of the tree of a band over `sigma` symbols.
    static u64 most_bytes(unsigned sigma);

    /// `buffer` has `ram_bytes`.
    explicit digit_tree_builder(bytes buffer) : buffer_(buffer) {}

    /// Chooses the codes for these symbols, and returns the bytes of their tree.
    size_t shape(const_bytes symbols);
    u32 count(u8 symbol) const { return counts_[symbol]; }
    /// Empty if the symbol does not occur.
    symbol_code code(u8 symbol) const { return counts_[symbol] == 0 ? empty_code : codes_[symbol]; }
    /// `units` has the bytes that `shape` has named.
    void build(const_bytes symbols, digit_unit* units) const;

  private:
    static constexpr u16 inner_node = 256;
    struct node {
        u32 size = 0, first_unit = 0;
        u16 code = 0, depth = 0, degree = 0;
        std::array<u16, 4> children{};  // symbols, and `inner_node` plus a node's number
    };

    /// Counts each symbol as at least `least_weight`. Returns whether the codes are short enough.
    bool make_nodes(span<const u32> by_count, u32 least_weight);
    /// Up to 63 bytes behind the node's `digits` are read.
    void pack_node(const node& full, const u8* digits, digit_unit* units) const;

    bytes buffer_;
    std::array<u32, 256> counts_{};
    std::array<u16, 256> codes_{};
    std::array<node, 85> nodes_{};  // level by level
    size_t node_count_ = 0, unit_count_ = 0;
};

}  // namespace plcp_em::bwt
