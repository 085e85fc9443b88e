// The PLCP values at which the walkers stand in one sweep, by walker.
//
// A table of all sweeps would be a file of n log n bits. So each sweep scans the vector again, for every 32nd one.
#pragma once

#include "walk/sampled_walk.hpp"
#include "walk/to_rank/drop_codec.hpp"

namespace plcp_em::walk {

class value_column {
  public:
    /// The one of position p is at bit PLCP[p] + 2p of `plcp`. Takes its RAM only at the first `fill`.
    value_column(workspace& work, format::packed_array plcp);

    const value_widths& widths() const { return widths_; }
    /// It starts wide enough for all values.
    u64 size_bytes() const { return entry_bytes_ * grid_.walkers() + sizeof(u64); }
    bool is_wide_enough() const { return value_limit_ < absent(); }
    void narrow_to(u64 ram_bytes) { entry_bytes_ = std::min(entry_bytes_, ram_bytes / grid_.walkers()); }

    /// Loads the values after this many steps.
    void fill(u64 steps);
    /// Sets `values[i]` to that of `walkers[i]`, or to `absent` if the column is too narrow for it.
    /// Returns whether all were there.
    bool look_up(span<const lf::walker> walkers, u64* values) const;
    u64 absent() const { return low_mask(8 * entry_bytes_); }

    /// For the values that are absent: takes finished records (id, rank), and adds (rank, value) to `by_rank`.
    void look_up_sorted(io::sorter& by_walker, io::sorter& by_rank, u64 ram_bytes) const;

  private:
    /// Some whole words of the vector.
    struct part {
        u64 first_word, ones_before;
    };

    struct findings {
        width_counts counts{};
        u64 value_limit = 0;
    };

    void survey();
    void survey_part(size_t index, findings& found);
    void fill_part(size_t index);

    workspace* work_;
    walk_grid grid_;
    format::packed_array plcp_;
    std::vector<part> parts_;       // a few for each worker, and the end
    std::vector<u64> last_values_;  // of the last walker, whose steps are out of line with the others'
    u64 value_limit_ = 0;           // no value is larger
    value_widths widths_{};
    size_t entry_bytes_ = 0;
    io::buffer<u8> column_;
    u64 steps_ = 0;
};

}  // namespace plcp_em::walk
