// sdsl's `select_support_mcl<1>`, computed from a stream of words. Serialized, it is
//
//   u64 ones | int_vector<> of each superblock's first position | bit_vector: is it short? (empty if all are)
//            | an int_vector<> for each superblock
//
// A superblock holds 4,096 ones. A short one lists every 64th, relative to its first; a long one lists them all.
#pragma once

#include <functional>

#include "io/memory.hpp"

namespace plcp_em::format {

struct superblock {
    u64 first_position;
    bool is_short;
    unsigned width;
    span<const u64> entries;
};

class select_builder {
  public:
    static constexpr u64 superblock_ones = 4096;

    /// For a vector of `bits` bits. Calls `emit` for each superblock, in order.
    select_builder(io::memory_budget& budget, u64 bits, std::function<void(const superblock&)> emit);

    /// The width of the first positions.
    unsigned position_width() const { return position_width_; }
    u64 ones() const { return ones_; }

    /// Takes the next whole words of the vector.
    void add(const_bytes words);
    void finish();

  private:
    /// Returns the words from the first on that starts another superblock.
    const_bytes add_within_superblock(const_bytes words);
    struct held_word {
        u64 position, bits;
    };

    void emit_superblock(u64 last_position);
    void emit_long(u64 first_position, unsigned width);
    u64 last_held_position() const;

    u64 bits_;
    unsigned position_width_;
    std::function<void(const superblock&)> emit_;
    u64 position_ = 0, ones_ = 0;
    io::buffer<held_word> held_;  // the words with ones of the open superblock
    io::buffer<u64> entries_;
    size_t held_count_ = 0, miniblocks_ = 0;
};

}  // namespace plcp_em::format
