// One walk back to rank order, which serves as many chunks as the disk allows.
#pragma once

#include "walk/sampled_walk.hpp"
#include "walk/to_rank/drops.hpp"

namespace plcp_em::walk {

/// The chunks for which each column is wanted, or served. Side by side, they are the same unless one has none.
/// The strings count as values.
struct slice {
    lf::chunk_range positions, values;

    bool empty() const { return positions.empty() && values.empty(); }
    size_t size(column_order order) const {
        return order == column_order::side_by_side ? std::max(positions.size(), values.size())
                                                   : positions.size() + values.size();
    }
    /// Takes up to `most` chunks that can be merged at once.
    slice take_front(size_t most, column_order order);
    /// Takes the chunk that would be merged last.
    slice take_back(column_order order);
    void describe(io::archive& saved) { saved.numbers(positions.first, positions.end, values.first, values.end); }
};

struct slice_drops {
    /// With none.
    explicit slice_drops(workspace& owner) : work(&owner), grid(grid_of(owner)) {}
    void describe(io::archive& saved);

    workspace* work;
    walk_grid grid;
    slice served{};
    /// A position is dropped as (id + 1) * stride - steps.
    std::optional<drops> positions, values, strings;
};

struct slice_task {
    slice wanted;
    drop_room room;
    u64 held_bytes;    ///< The RAM that the receiver holds meanwhile.
    std::string name;  ///< Of the walk, in the checkpoint.
};

/// Serves the front of what is wanted, and at least one chunk of it.
slice_drops walk_slice(workspace& work, const row_columns& columns, const slice_task& task);

}  // namespace plcp_em::walk
