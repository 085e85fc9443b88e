// The paper's "Improvement of Worst Case": the irreducible values that the rounds left, by comparing the text.
#pragma once

#include "io/sorter.hpp"
#include "plcp/workspace.hpp"

namespace plcp_em::plcp {

/// What the gains of one position lack.
struct correction {
    enum kind : u64 {
        excess,   ///< The gain is larger by `value`.
        absolute  ///< The PLCP value is `value`, whatever the gain says.
    };

    /// Sorts by the position's row among the gains, and `excess` first.
    static u64 key(u64 position, kind what, u64 n) { return 2 * ((position + 2 * n - 2) % n) + what; }
    static u64 row_of(u64 key) { return key / 2; }
    static kind kind_of(u64 key) { return static_cast<kind>(key % 2); }
};

/// Takes the finished notes, and returns the finished corrections. `text` is needed only if a value is missing.
io::sorter find_corrections(workspace& work, io::sorter& notes, const std::optional<format::packed_array>& text,
                            u64 position_of_rank_0);

}  // namespace plcp_em::plcp
