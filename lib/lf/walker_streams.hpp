// Writing walkers through cursors, and reading them back by blocks.
//
// A piece lists walkers by rising rank, in a `walker_format`; the first gap counts from the piece's first rank.
// A record whose gap has all bits set is a *leap* over as many half gap ranges as its id says.
#pragma once

#include <atomic>

#include "io/job.hpp"
#include "lf/pieces.hpp"

namespace plcp_em::lf {

/// The fewest whole bytes that leave 8 bits for the gap, which is 32 on average, and that let one leap pass all ranks.
/// Few `walkers` have long gaps, so they get a byte more.
walker_format format_for(u64 n, unsigned id_bits, u64 walkers);

/// For each stretch of the geometry, whether a walker stands in it.
using stretch_flags = std::vector<std::atomic<bool>>;

/// Appends walkers whose ranks do not fall.
class walker_cursor {
  public:
    walker_cursor(const geometry& shape, walker_format format, piece_writer out, stretch_flags& occupied)
        : shape_(&shape), format_(format), out_(std::move(out)), occupied_(&occupied) {}

    void push(u64 rank, u64 id);
    /// Appends walkers whose places count from `first_rank`.
    void append(u64 first_rank, span<const walker> walkers);
    /// Ends the piece, so that the next walker may have any rank.
    void close();

  private:
    void enter_stretch(u64 rank);
    void put(u64 id, u64 gap);

    const geometry* shape_;
    walker_format format_;
    piece_writer out_;
    stretch_flags* occupied_;
    u64 last_rank_ = 0, chunk_end_ = 0;
    u64 limit_ = 0;  // where the stretch or the chunk ends
};

/// Reads the walkers of one chunk at a time, freeing them on the way.
class walker_reader {
  public:
    walker_reader(io::job& job, const geometry& shape)
        : cpu_(shape.cpu), in_(job.memory(), shape.stream_bytes, io::read_ahead::within(job, 2 * job.request_bytes())) {
        in_.read_in_place();
    }

    io::reader& input() { return in_; }
    void open(std::vector<piece> pieces, walker_format format);
    /// The rank of the next walker; nothing at the end of the chunk.
    std::optional<u64> next_rank();
    /// Fills `out`, which has slack, with as many of the block's walkers as fit. Places count from the block's start.
    span<walker> read(const block& at, span<walker> out);

  private:
    const kernels* cpu_;
    walker_format format_{};
    io::reader in_;
    std::vector<piece> pieces_;
    size_t next_ = 0;
    u64 last_rank_ = 0;
};

}  // namespace plcp_em::lf
