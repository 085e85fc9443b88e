// Writing walkers through cursors, and reading them back by blocks.
//
// A piece lists walkers by rising rank, at eight bytes each. A place counts from the start of the current zone, which
// a marker names: a walker whose place has all bits set, and whose id is the zone's first rank.
#pragma once

#include "io/stream.hpp"
#include "lf/pass.hpp"
#include "lf/tree_descent.hpp"

namespace plcp_em::lf {

/// Appends walkers whose ranks do not fall.
class walker_cursor {
  public:
    walker_cursor(const geometry& shape, piece_collector& pieces, bytes memory)
        : shape_(&shape),
          pieces_(&pieces),
          buffer_(reinterpret_cast<walker*>(memory.data()), memory.size() / sizeof(walker)) {}

    void push(u64 rank, u64 id) {
        if (rank >= limit_) enter(rank);
        put(make_walker(id, rank - zone_));
    }
    /// Appends walkers whose places count from `first_rank`.
    void append(u64 first_rank, const leaf_walkers& group);
    /// Ends the piece, so that the next walker may have any rank.
    void close();

  private:
    void enter(u64 rank);
    void put(walker w) {
        buffer_[filled_++] = w;
        if (filled_ == buffer_.size()) flush();
    }
    void flush();

    const geometry* shape_;
    piece_collector* pieces_;
    span<walker> buffer_;
    size_t filled_ = 0;
    u64 zone_ = 0, limit_ = 0;  // the first rank of the zone; where it or the chunk ends
    piece open_;
};

/// Reads the walkers of one chunk at a time, freeing them on the way.
class walker_reader {
  public:
    walker_reader(io::memory_budget& budget, const geometry& shape) : in_(budget, shape.stream_bytes) {}

    void open(std::vector<piece> pieces);
    /// The rank of the next walker; nothing at the end of the chunk.
    std::optional<u64> next_rank();
    /// Fills `out` with as many of the block's walkers as fit, their places counting from its start.
    span<walker> read(const block& at, span<walker> out);

  private:
    io::reader in_;
    std::vector<piece> pieces_;
    size_t next_ = 0;
    u64 zone_ = 0;
};

}  // namespace plcp_em::lf
