// How far along a circular list each node lies, in external memory.
#pragma once

#include "order/plan.hpp"
#include "order/scratch_array.hpp"

namespace plcp_em::order {

/// One marked index in each group of 2^group_bits, chosen by a hash, so that no input can keep a path from them.
/// `origin` is the marked index of its group.
class sparse_marks {
  public:
    sparse_marks(u64 size, unsigned group_bits, u64 origin);

    u64 count() const { return group_of(size_ - 1) + 1; }
    u64 group_of(u64 index) const { return index >> group_bits_; }
    u64 mark_of(u64 group) const {
        const u64 hashed = (group << group_bits_) + (mix(group ^ seed_) & low_mask(group_bits_));
        return group == group_of(origin_) ? origin_ : std::min(hashed, size_ - 1);
    }
    bool is_marked(u64 index) const { return mark_of(group_of(index)) == index; }

  private:
    u64 size_, origin_, seed_;
    unsigned group_bits_;
};

/// Packs a node and a length into one word. With marks by hash, a link is far shorter than the bits left for it.
class link_format {
  public:
    link_format(u64 nodes, u64 longest)
        : node_bits_(bit_width(nodes - 1)), bits_(std::min(node_bits_ + bit_width(longest), 64U)) {}

    unsigned bits() const { return bits_; }
    unsigned node_bits() const { return node_bits_; }
    u64 pack(u64 node, u64 length) const { return length << node_bits_ | node; }
    u64 node(u64 link) const { return link & low_mask(node_bits_); }
    u64 length(u64 link) const { return link >> node_bits_; }

  private:
    unsigned node_bits_, bits_;
};

struct cyclic_list {
    format::packed_array links;  ///< From each node to the next. They are a permutation.
    link_format format;
    u64 origin, total_length;
};

/// Returns each node's distance from the origin, or nothing if the origin's cycle is shorter than `total_length`.
std::optional<format::packed_array> rank_list(io::scratch_space& space, const plan& layout, const cyclic_list& list);

}  // namespace plcp_em::order
