// Things that belong to ranks and arrive in several passes, brought into rank order without a sort.
//
// Each pass goes through the blocks in order, and so writes one *list* that is sorted by block. Reading all lists side
// by side then gives all that a block has. For each chunk, a list is a series of groups:
//
//   u32 block | u32 bytes | that many bytes, which only the user understands
#pragma once

#include "lf/pieces.hpp"

namespace plcp_em::walk {

class rank_lists {
  public:
    class reader;

    rank_lists(io::scratch_space& space, const lf::geometry& shape);

    /// Adds a group to the open list. A chunk's blocks must come in order, from one worker.
    void add(const lf::block& at, const_bytes group);
    /// Ends the open list, and opens the next.
    void end_list();
    /// Frees the buffers for writing.
    void finish() { workers_.clear(); }

    size_t lists() const { return lists_.size(); }
    /// What the ended lists hold for a chunk.
    u64 size_bytes(size_t chunk) const;
    void discard(size_t chunk);
    /// Between lists. Each `chunks_per_file` chunks get data files of their own, which go when those have been read.
    void describe(io::archive& saved, size_t chunks_per_file);
    void describe_first(io::archive& saved);

  private:
    struct group_head {
        u32 block, size;
    };
    struct alignas(128) worker_state {
        worker_state(io::scratch_space& space, unsigned worker);

        lf::piece_collector pieces;
        io::buffer<u8> memory;
        lf::piece_writer out;
        size_t chunk = 0;
    };

    const lf::geometry* shape_;
    std::vector<std::unique_ptr<worker_state>> workers_;
    std::vector<lf::pieces_by_chunk> lists_;
};

/// One way through all lists, which it frees.
class rank_lists::reader {
  public:
    reader(io::job& job, rank_lists& from, u64 ram_bytes);

    void announce(lf::chunk_range range);
    /// Copies the block's next group in one list to the front of `room`, and returns it; nothing if there is no more.
    /// A chunk's blocks must all come, in order.
    bytes next_group(size_t list, const lf::block& at, bytes room);

  private:
    rank_lists* from_;
    std::vector<io::reader> inputs_;
};

}  // namespace plcp_em::walk
