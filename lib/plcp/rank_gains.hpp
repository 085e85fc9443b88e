// What the rounds hand to the walk: a byte for each rank, and notes for the few that need more.
#pragma once

#include "io/sorter.hpp"
#include "plcp/unary.hpp"

namespace plcp_em::plcp {

/// The byte of a rank r = ISA[p].
struct rank_code {
    static constexpr u8 gain_mask = max_small_value;  ///< The gain of position p + 1, as far as it fits.
    static constexpr u8 missing = 0x40;               ///< PLCP[p] must come from the text.
    static constexpr u8 noted = 0x80;                 ///< The walk shall note p.
};

/// The keys of the notes. The walk notes 2p + (1 if missing) under `position_key`; the rounds note under
/// `excess_key` what did not fit the byte.
constexpr u64 position_key(u64 rank) {
    return 2 * rank;
}
constexpr u64 excess_key(u64 rank) {
    return 2 * rank + 1;
}

struct rank_gains {
    /// For each chunk, the bytes of each block as a `block_tree`: under two bits a rank, and the walk can read them.
    std::vector<io::scratch_file> trees;
    io::sorter notes;  ///< Still open.
    bool any_missing;
};

}  // namespace plcp_em::plcp
