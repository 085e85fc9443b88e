// The `block_tree`s of one chunk, in scratch. A reader can start at any stretch of the geometry:
//
//   a stretch:  a u64 for each symbol: how often it occurs in the chunk before | a tree for each block
//   a tree:     its `tree_head`, up to the last leaf | its inner nodes' bits in preorder, squeezed; or its runs
#pragma once

#include "io/checkpoint/archive.hpp"
#include "io/scratch/stream.hpp"
#include "lf/trees/block_tree.hpp"

namespace plcp_em::lf {

struct tree_file {
    io::scratch_file data;
    size_t symbols = 0;  ///< All are below this.
    u64 first_stretch = 0;
    std::vector<u64> starts;  ///< Of each stretch in `data`, and its end.
    u64 sweep_cost = 0;       ///< See `bwt_levels`.

    void describe(io::archive& saved) {
        saved.file(data);
        saved.numbers(symbols, first_stretch, sweep_cost);
        saved.list(starts);
    }
};

class tree_writer {
  public:
    tree_writer(io::scratch_space& space, const geometry& shape, size_t symbols);

    tree_builder& builder() { return builder_; }
    /// Takes the blocks of a chunk in order. The first one starts `file`.
    void write(const block& at, const_bytes symbols, tree_file& file);
    /// How often `symbol` has occurred in the chunk.
    u64 occurrences(size_t symbol) const { return occurrences_[symbol]; }

  private:
    void start_chunk(const block& at, tree_file& file);
    void store(const block& at, const block_tree& tree, tree_file& file);

    io::scratch_space* space_;
    const geometry* shape_;
    tree_builder builder_;
    io::writer out_;
    std::vector<u64> occurrences_;
    u64 written_bytes_ = 0;
};

class tree_reader {
  public:
    tree_reader(io::job& job, const geometry& shape);

    /// Announces the stretches of these chunks for which `is_wanted(stretch)` holds, and forgets all earlier ones.
    template <class t_predicate>
    void announce(span<const tree_file> files, chunk_range range, t_predicate is_wanted) {
        in_.forget_announced();
        file_ = nullptr;
        for (const tree_file& file : files.subspan(range.first, range.end - range.first)) {
            for (size_t i = 0; in_.reads_ahead() && i + 1 < file.starts.size(); ++i) {
                if (is_wanted(file.first_stretch + i)) in_.announce(file.data, file.starts[i], file.starts[i + 1]);
            }
        }
    }
    void announce(span<const tree_file> files, chunk_range range) {
        announce(files, range, [](u64) { return true; });
    }
    void start_fetching() { in_.start_fetching(); }
    io::reader& input() { return in_; }

    /// Loads the tree of a block. Between two calls of `announce`, no block may lie before the last.
    const block_tree& load(const tree_file& file, const block& at);
    /// How often `symbol` occurs in the chunk before the loaded block.
    u64 occurrences_before(u8 symbol) const { return occurrences_[symbol]; }

  private:
    void open_stretch(const tree_file& file, const block& at);
    void read_head();
    /// Leaves the table where the reader has it, if it can.
    const u16* read_runs(size_t size_bytes);

    const geometry* shape_;
    io::reader in_;
    block_tree tree_;
    io::buffer<u64> body_;
    const tree_file* file_ = nullptr;
    u64 next_rank_ = 0, stretch_end_ = 0;
    std::array<u64, 256> occurrences_{};
};

}  // namespace plcp_em::lf
