// A workspace whose blocks and chunks are so short that a few thousand symbols fill several.
#pragma once

#include "support/trial.hpp"

namespace plcp_em::test {

struct small_workspace {
    explicit small_workspace(const values& bwt, unsigned digit_bits = 8)
        : work(job, walk::admit(job, {array_of(bwt, 8)}, {}), array_of(bwt, 8), tuning_for(digit_bits)) {}

    static walk::tuning tuning_for(unsigned digit_bits) {
        walk::tuning made;
        made.block_ranks = 128;
        made.digit_bits = digit_bits;
        return made;
    }

    io::job job{quick_options()};
    walk::workspace work;
};

/// Adds a block's plane to `all`, which has an element for each rank, as multiples of `unit`.
inline void add_plane(const lf::block& at, span<const u64> plane, values& all, u64 unit = 1) {
    for (size_t i = 0; i < at.ranks; ++i) all[at.first_rank + i] += (plane[i / 64] >> i % 64 & 1) * unit;
}

}  // namespace plcp_em::test
