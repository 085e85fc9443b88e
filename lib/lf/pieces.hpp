// The output of a pass along LF. Each digit has a cursor, which writes *pieces*; the next pass reads them by chunk.
#pragma once

#include <optional>
#include <vector>

#include "io/checkpoint/archive.hpp"
#include "io/scratch/tail_store.hpp"
#include "lf/trees/levels.hpp"

namespace plcp_em::lf {

/// What one cursor wrote for some neighbouring ranks of one chunk.
struct piece {
    u64 first_rank = 0;
    io::scratch_file data;
};

/// For each chunk, its pieces in rank order.
using pieces_by_chunk = std::vector<std::vector<piece>>;

void describe_pieces(io::archive& saved, std::vector<piece>& of_chunk);

/// Announces the pieces of `range` to `in`, which forgets all earlier ones.
void announce(const pieces_by_chunk& pieces, chunk_range range, io::reader& in);

/// Holds the pieces that one worker has finished.
class piece_collector {
  public:
    piece_collector(io::scratch_space& space, unsigned worker, io::lifetime life)
        : space_(&space), worker_(worker), life_(life) {}

    io::scratch_file new_file() const { return io::scratch_file(*space_, worker_, life_); }
    /// Takes a piece whose last bytes are `tail`.
    void add(piece done, const_bytes tail);
    /// Writes the last tails, on the worker's own thread.
    void flush();
    /// Moves the pieces to their chunks, keeping those sorted.
    void deliver(const geometry& shape, pieces_by_chunk& chunks);

  private:
    io::scratch_space* space_;
    unsigned worker_;
    io::lifetime life_;
    std::optional<io::tail_store> tails_;
    std::vector<piece> pieces_;
};

/// Writes one piece after another through a buffer that it is lent.
class piece_writer {
  public:
    /// At the end of its memory, for what is stored past `room_bytes`.
    static constexpr size_t overhang_bytes = 2 * slack_bytes;

    piece_writer(piece_collector& pieces, bytes memory)
        : pieces_(&pieces), buffer_(memory.first(memory.size() - overhang_bytes)) {}

    bool is_open() const { return open_.has_value(); }
    void open(u64 first_rank) { open_ = piece{first_rank, pieces_->new_file()}; }
    /// Does nothing if no piece is open.
    void close();

    void write(const_bytes data);
    /// For writing in place: the last record may start in the room and end behind it.
    u8* next() const { return buffer_.data() + filled_; }
    size_t room_bytes() const { return buffer_.size() - filled_; }
    void advance(size_t count) {
        filled_ += count;
        if (filled_ >= buffer_.size()) spill();
    }

  private:
    void spill();

    piece_collector* pieces_;
    bytes buffer_;
    size_t filled_ = 0;
    std::optional<piece> open_;
};

/// The sizes that the buffer of a cursor may have.
struct buffer_limits {
    size_t least_bytes, most_bytes, overhang_bytes;
};
/// Those for a `piece_writer`.
buffer_limits piece_buffer_limits(const io::job& job);

/// Shares `memory` among the digits of a level, a power of two of bytes each, larger for the frequent ones.
std::vector<bytes> share_among_digits(const level& digits, bytes memory, buffer_limits limits);

}  // namespace plcp_em::lf
