// The way back to rank order: the columns of the suffix array's rows, by one more walk and a merge.
//
// Each walker drops its position, and the value there, at its rank. One sweep's drops are in rank order, so the sweeps'
// lists need only be merged. A drop costs some 6.5 bits for its gap, and its value. Where that would make a file of
// n log n bits, a walk serves only a slice of the ranks, and more walks follow.
#pragma once

#include "walk/to_rank/rows.hpp"

namespace plcp_em::walk {

struct row_scan {
    /// In the checkpoint. Two scans of one job must have different names, unless they drop the same.
    std::string name;
    drop_room room = {};
    further_walks later = further_walks::none;
};

/// Walks at least once, even for no column.
void scan_rows(workspace& work, const row_scan& scan, row_columns wanted, const row_receiver& receiver);

}  // namespace plcp_em::walk
