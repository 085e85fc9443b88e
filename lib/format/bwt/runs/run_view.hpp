// A run-length BWT as an array of symbols, unpacked only as it is read.
#pragma once

#include "format/bwt/runs/layout.hpp"

namespace plcp_em::format {

struct scanned_runs {
    std::shared_ptr<const run_layout> layout;
    run_totals totals;
    /// In scratch: the rank at which each group ends, in a word.
    io::shared_source group_ends;
};

/// Throws an `input_error` if the file is damaged, or past the limit on symbols.
scanned_runs scan_runs(io::job& job, std::shared_ptr<const run_layout> layout);

/// What the symbols of runs become.
struct run_codes {
    byte_codes of_bytes = ascending_codes(0);
    /// Becomes 0. The other symbols above 255 stay.
    std::optional<u64> terminator = std::nullopt;
};

/// Of the fewest whole bytes that hold each code.
packed_array unpacked_runs(const scanned_runs& runs, const run_codes& codes);

}  // namespace plcp_em::format
