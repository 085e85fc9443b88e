// One walk back to rank order, which serves as many chunks as the disk allows.
#pragma once

#include "walk/sampled_walk.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::walk {

/// The chunks for which samples, and values, are wanted or served. No value comes before the last sample.
struct slice {
    lf::chunk_range samples, values;

    size_t size() const { return samples.end - samples.first + values.end - values.first; }
    bool empty() const { return size() == 0; }
    /// About.
    u64 ranks(const lf::geometry& shape) const { return size() * shape.chunk_ranks; }
    void describe(io::archive& saved) { saved.numbers(samples.first, samples.end, values.first, values.end); }
};

struct slice_drops {
    /// With none.
    explicit slice_drops(workspace& owner) : work(&owner), stride(grid_of(owner).stride) {}
    void describe(io::archive& saved);

    workspace* work;
    u64 stride;
    slice served{};
    /// A sample's value is (id + 1) * stride - steps.
    std::optional<drops> samples, values;
};

/// Serves the front of `wanted`, and at least one chunk of it. `name` is the walk's in the checkpoint.
slice_drops walk_slice(workspace& work, const rank_order_request& request, const slice& wanted,
                       const std::string& name);

}  // namespace plcp_em::walk
