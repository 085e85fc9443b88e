// The length of the longest match at each position, by one scan of the rows.
// docs/internals/beyond.md has the method.
#pragma once

#include "io/sort/distributor.hpp"
#include "plcp_em/options.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::matches {

struct match_task {
    match_partner with = match_partner::any;
    u64 min_length = 1;
    /// Whole strings that get no lengths of their own, and that the vector leaves out: the reference, or else the
    /// second half of the text, which is then the reverse complement of the first.
    io::key_range others = {0, 0};
};

/// Takes the PLCP vector of the whole text, and returns that of the match lengths.
format::packed_array find_matches(walk::workspace& work, format::packed_array plcp, const match_task& task);

}  // namespace plcp_em::matches
