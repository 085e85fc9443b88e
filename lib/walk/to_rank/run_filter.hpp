// Thins out the drops of a walk to those that can be the first value of a run of the BWT, or its least.
//
// The first and the last rank of each run are *borders*, and always drop their values. A border and the ranks up to the
// next one share a *bound*: the least value that they have dropped so far. A larger one is not dropped. The walk meets
// k such ranks in no particular order, so about ln k of them drop.
//
// Each sweep rewrites the bounds, so their size goes by their number. Few take a word, with the value and its place.
// More take a byte, with a rounded value, which lets all ties pass. Where most ranks are borders, there are none.
#pragma once

#include "lf/trees/tree_descent.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::walk {

struct run_borders {
    /// For each chunk, the trees of a symbol for each rank: 1 at a border, and at both ends of each block.
    std::vector<lf::tree_file> trees;
    u64 borders = 0, most_in_block = 0, runs = 0;
};

/// One worker's part in one walk.
class run_filter {
  public:
    /// For each chunk, the bounds of its blocks. Each sweep writes them anew. Those behind a file's end are unset.
    using bound_files = std::vector<io::scratch_file>;

    static u64 size_bytes(const workspace& work, const run_borders& borders);

    run_filter(workspace& work, const run_borders& borders, bound_files& bounds);

    /// Of each bound; 0 if there are none.
    size_t bound_bytes() const { return bound_bytes_; }
    void announce(lf::chunk_range range);
    /// Starts on a batch of walkers.
    void locate(const lf::block& at, span<const lf::walker> walkers);
    /// Those that stand at a border.
    span<const lf::walker> at_borders() const { return at_borders_.first(border_walkers_); }
    /// Returns those that must drop their values, and moves the values along. A value is `absent` or the true one;
    /// where it is absent, the true one is no less, unless it is that of the walker `unknown_id`.
    span<const lf::walker> keep_least(u64* values, u64 absent, u64 unknown_id);
    /// After a sweep.
    void close_chunk();

  private:
    template <class t_bound>
    span<const lf::walker> keep_within(u64* values, u64 absent, u64 unknown_id);
    void open_block();
    /// Writes the bounds that are held, and takes the next `count` bytes.
    void slide(size_t count);

    io::scratch_space* space_;
    const run_borders* borders_;
    bound_files* files_;
    size_t bound_bytes_;
    lf::tree_reader trees_;
    io::buffer<lf::walker> stand_ins_, at_borders_;
    lf::tree_descent descent_;

    lf::block at_{};
    size_t block_borders_ = 0, border_walkers_ = 0;
    span<const lf::walker> walkers_;
    io::buffer<u32> slots_;  // for each walker, twice the index of its bound, plus 1 at a border

    io::reader in_;
    io::writer out_;
    io::buffer<u8> bounds_;  // of the open block
    std::optional<lf::block> open_;
    u64 passed_ = 0, held_ = 0;  // bytes of the chunk's bounds
};

}  // namespace plcp_em::walk
