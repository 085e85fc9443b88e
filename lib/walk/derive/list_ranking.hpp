// How far along a circular list each node lies, in external memory.
#pragma once

#include "walk/plan.hpp"
#include "walk/scratch_array.hpp"

namespace plcp_em::walk {

/// A sparse ruling set: one *ruler* in each group of 2^group_bits indexes, chosen by a hash, so that no input can keep
/// a path from them. `origin` is the ruler of its group.
class ruling_set {
  public:
    ruling_set(u64 size, unsigned group_bits, u64 origin);

    u64 count() const { return group_of(size_ - 1) + 1; }
    u64 group_of(u64 index) const { return index >> group_bits_; }
    u64 ruler_of(u64 group) const {
        const u64 hashed = (group << group_bits_) + (hash(group) & low_mask(group_bits_));
        return group == group_of(origin_) ? origin_ : std::min(hashed, size_ - 1);
    }
    bool is_ruler(u64 index) const { return ruler_of(group_of(index)) == index; }
    /// The same, faster, for an index that is in neither the origin's group nor the last.
    bool is_hashed_ruler(u64 index) const { return ((hash(group_of(index)) ^ index) & low_mask(group_bits_)) == 0; }
    /// Whether that holds of all indexes from `first` up to `end`.
    bool is_hashed(u64 first, u64 end) const {
        return group_of(end - 1) + 1 < count() &&
               (group_of(origin_) < group_of(first) || group_of(origin_) > group_of(end - 1));
    }

  private:
    /// Eight bits: the best of `mix`, with its first and last steps left out.
    u64 hash(u64 group) const {
        const u64 spread = (group ^ seed_) * 0xbf58476d1ce4e5b9;
        return (spread ^ spread >> 27) * 0x94d049bb133111eb >> 56;
    }

    u64 size_, origin_, seed_;
    unsigned group_bits_;
};

/// Packs a node and a length into one word. With rulers by hash, a link is far shorter than the bits left for it.
class link_format {
  public:
    link_format(u64 nodes, u64 longest)
        : index_bits_(bit_width(nodes - 1)), bits_(std::min(index_bits_ + bit_width(longest), 64U)) {}

    unsigned bits() const { return bits_; }
    unsigned index_bits() const { return index_bits_; }
    u64 pack(u64 node, u64 length) const { return length << index_bits_ | node; }
    u64 node(u64 link) const { return link & low_mask(index_bits_); }
    u64 length(u64 link) const { return link >> index_bits_; }

  private:
    unsigned index_bits_, bits_;
};

struct cyclic_list {
    format::packed_array links;  ///< From each node to the next. They are a permutation.
    link_format format;
    u64 origin, total_length;
};

/// Returns each node's distance from the origin, or nothing if the origin's cycle is shorter than `total_length`.
std::optional<format::packed_array> rank_list(io::scratch_space& space, const plan& layout, const cyclic_list& list);

}  // namespace plcp_em::walk
