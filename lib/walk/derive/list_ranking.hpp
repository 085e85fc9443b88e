// How far along a circular list each node lies, in external memory.
#pragma once

#include <array>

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
        const u64 hashed =
            (group << group_bits_) +
            (hash(page_key(group << group_bits_), static_cast<u16>(group << group_bits_)) & low_mask(group_bits_));
        return group == group_of(origin_) ? origin_ : std::min(hashed, size_ - 1);
    }
    bool is_ruler(u64 index) const { return ruler_of(group_of(index)) == index; }
    /// Bit i tells whether `first + places[i]` is a ruler. Those lie in one aligned range of 2^16 indexes.
    u64 find_rulers(u64 first, const std::array<u16, 64>& places) const;
    void describe(io::archive& saved) {
        saved.require(size_, group_bits_);
        saved.numbers(origin_, seed_);
    }

  private:
    u32 page_key(u64 index) const {
        const u64 spread = (index >> 16 ^ seed_) * 0xbf58476d1ce4e5b9;
        return static_cast<u32>(spread >> 32 ^ spread);
    }
    /// Eight bits for the group that starts at these low bits of an index. It needs only lanes of 16 bits, which every
    /// CPU has vectors of.
    static u16 hash(u32 key, u16 start) {
        const auto spread = static_cast<u16>(static_cast<u16>(start ^ start >> 7 ^ key) * 0x9e35U);
        return static_cast<u16>(static_cast<u16>((spread ^ spread >> 8) + (key >> 16)) * 0xa52dU) >> 8;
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
