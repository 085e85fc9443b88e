// The rows of the suffix array, as a caller asks for them and gets them.
#pragma once

#include <functional>

#include "io/sort/distributor.hpp"
#include "walk/to_rank/run_filter.hpp"

namespace plcp_em::walk {

/// The rows where `rank_rate` (unless it is 0) divides the rank, or one of `position_rates` the position. By default
/// that is all.
struct row_sampling {
    u64 rank_rate = 1;
    std::vector<u64> position_rates = {};
};

enum class column_order { side_by_side, positions_first };

struct row_columns {
    /// If set, the suffix array at these rows.
    std::optional<row_sampling> positions;
    /// If set, the value of each row's position p, whose one is at bit value + 2p. The PLCP vector gives the LCP array.
    std::optional<format::packed_array> values = std::nullopt;
    /// If set, the positions are those of the borders, and the values those that pass a `run_filter`.
    const run_borders* only_at = nullptr;
    column_order order = column_order::side_by_side;
    /// If set, `string_ends::string_numbers`, which gives each row's string. It goes wherever `values` does.
    std::optional<format::packed_array> strings = std::nullopt;
    /// If set, an array in rank order, such as the BWT. It is only read beside the others.
    std::optional<format::packed_array> symbols = std::nullopt;
};

/// One column of a block.
struct column {
    span<u64> cells;
    span<const u16> places;  ///< Of the cells' rows in the block. Empty if every row has a cell.

    size_t place_of(size_t cell) const { return places.empty() ? cell : places[cell]; }
};

struct row_block {
    lf::block at;
    size_t slot;  ///< Several blocks are under way at once, each in its own.
    column positions = {}, values = {}, strings = {}, symbols = {};
};

/// Takes the rows in rank order, a block at a time. Only `deliver` is required.
struct row_receiver {
    /// For one block after the other, on the caller's thread.
    std::function<void(const row_block&)> deliver;
    /// Before that, for several blocks at once, in any order. It may overwrite the cells.
    std::function<void(const row_block&)> prepare = nullptr;
    /// Before that, for one block after the other, on any thread.
    std::function<void(size_t slot, const lf::block&)> fetch = nullptr;
    /// Around each series of blocks. `end` frees what `begin` took, and has the merge's RAM for itself.
    std::function<void(size_t slots, io::key_range ranks)> begin = nullptr;
    std::function<void()> end = nullptr;
    /// Before all else, once a walk has proved the input.
    std::function<void()> start = nullptr;
    /// What it has made so far. If that is unset, a later run gives it all rows again.
    io::describer describe = nullptr;

    /// Its RAM: all the while, and from `begin` to `end` for each slot and for all together.
    u64 held_bytes = 0, slot_bytes = 0, shared_bytes = 0;
};

}  // namespace plcp_em::walk
