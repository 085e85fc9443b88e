// What the rounds hand to the walk: a byte for each rank, and notes for the few that need more.
#pragma once

#include "lf/mark_planes.hpp"
#include "plcp/notes.hpp"
#include "plcp/tally.hpp"
#include "walk/rank_lists.hpp"
#include "walk/unary.hpp"

namespace plcp_em::plcp {

/// The byte of a rank r = ISA[p].
struct rank_code {
    static constexpr unsigned gain_bits = bit_width(walk::max_small_value);
    static constexpr u8 gain_mask = walk::max_small_value;  ///< The low bits of the gain of position p + 1.
    static constexpr u8 missing = 0x40;                     ///< PLCP[p] must come from the text.
    static constexpr u8 noted = 0x80;                       ///< The walk shall note p.
};

struct rank_gains {
    /// With no ranks yet.
    explicit rank_gains(walk::workspace& owner)
        : work(&owner), trees(owner.shape().chunks()), notes(owner.space, owner.shape()) {}
    void describe(io::archive& saved);

    const walk::workspace* work;
    /// For each chunk, the bytes of each block as a `block_tree`: under two bits a rank, and the walk can read them.
    std::vector<lf::tree_file> trees;
    /// In a `note_format`. List 0 has the index of each set bit of a gain above the low six. Sweep s of the walk
    /// writes list 1 + s: twice the walker that stood at a noted rank after s steps, plus 1 if the rank is missing.
    walk::rank_lists notes;
    u64 missing = 0;
    u64 last_added = 0;  ///< The marks that the last round has added.
    u64 rounds = 0;      ///< That were run. So many symbols of a missing value are known to match.
    u64 max_lcp = 0;     ///< The largest value that the rounds have found.
};

/// Adds what the last round left in `planes` to `counts`, and frees both.
rank_gains pack_gains(walk::workspace& work, lf::mark_planes& planes, tally& counts);

}  // namespace plcp_em::plcp
