// How bytes that the walkers meet in rank order get into text order.
//
// The paper lets each walker carry all that it has gathered, and sorts the walkers at the end. We keep walkers at a
// few bytes, and put what one sweep meets into a *column*, indexed by walker. Read cell by cell, the columns are in
// text order.
#pragma once

#include "io/sort/sorter.hpp"
#include "walk/column_codec.hpp"
#include "walk/sampled_walk.hpp"

namespace plcp_em::walk {

class column_table {
  public:
    /// Each sweep fills one column for each of `widths`: the bits of its values, or `unary_width` for small values.
    column_table(workspace& work, std::vector<unsigned> widths);

    /// Sets `value` for the walkers `id(0)` to `id(count - 1)` in the open column, where all are 0 at first.
    template <class t_id>
    void put(unsigned worker, size_t count, t_id id, u8 value) {
        if (sorter_) {
            for (size_t i = 0; i < count; ++i) sorter_->push(worker, id(i), value);
            return;
        }
        u8* const column = in_ram_.data() + worker % copies_ * copy_bytes();
        // A column is far larger than the CPU's cache, and a store that misses it holds up those behind it.
        constexpr size_t ahead = 16;
        size_t i = 0;
        for (; i < std::min(count, ahead); ++i) __builtin_prefetch(column + id(i), 1);
        for (; i < count; ++i) {
            __builtin_prefetch(column + id(i), 1);
            column[id(i - ahead)] = value;
        }
        for (i -= std::min(count, ahead); i < count; ++i) column[id(i)] = value;
    }
    /// Stores the open column, and opens the next.
    void end_column();
    /// While the open column is empty.
    void describe(io::archive& saved);

    /// The table is stored in parts, a few for each worker, which start at multiples of 64 positions.
    size_t parts() const { return files_.size(); }
    /// The cells of a part. Cell i is what the walk met at position i + 1.
    io::key_range cells_of(size_t part) const;
    /// Calls `use(cells)` with consecutive cells, each with a byte for each of `widths`. Frees the part.
    /// `ahead_bytes` is the RAM for reading ahead.
    void read_part(size_t part, u64 ahead_bytes, const std::function<void(const_bytes)>& use);

  private:
    io::key_range walkers_of(size_t part) const;
    size_t columns() const { return grid_.stride * widths_.size(); }
    size_t copy_bytes() const { return round_up(grid_.walkers(), 64); }
    void open_column();
    /// Takes values out of all copies of the open column, leaving zeros.
    void take_values(u64 first_walker, bytes out);
    void store_part(unsigned worker, size_t part);

    workspace* work_;
    walk_grid grid_;
    std::vector<unsigned> widths_;
    size_t strip_walkers_;
    u64 part_walkers_;
    size_t copies_ = 0;                 // one for each worker if they fit, so that no two write to one cache line
    io::buffer<u8> in_ram_;             // the open column, if it fits;
    std::optional<io::sorter> sorter_;  // otherwise its values that are not 0
    // For each part and column. A file is a series of strips: the values of `strip_walkers_` walkers each.
    std::vector<std::vector<io::scratch_file>> files_;
};

}  // namespace plcp_em::walk
