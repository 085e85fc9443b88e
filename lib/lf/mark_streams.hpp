// Writing the two bit planes through cursors, and reading them back by blocks.
//
// A piece holds the words that its ranks fall into, with zeros in the bits of other ranks. It is a series of
//
//   u16 words | a frame of their marks | a frame of their added marks
#pragma once

#include "lf/pieces.hpp"
#include "lf/trees/squeezed_bits.hpp"

namespace plcp_em::lf {

/// The planes of some ranks.
template <class t_word>
struct mark_spans {
    span<t_word> marks;
    span<t_word> added;  ///< The marks that are not followed. There are only n of these in all rounds together.
};

/// Appends to the planes from some rank on.
class mark_cursor {
  public:
    /// Those of the memory in which a cursor gathers words.
    static constexpr buffer_limits gathering_limits{2 * sizeof(mark_word), frame_words * sizeof(mark_word), 0};

    mark_cursor(const geometry& shape, piece_writer out, bytes gathering)
        : shape_(&shape),
          out_(std::move(out)),
          buffer_(reinterpret_cast<mark_word*>(gathering.data()), gathering.size() / sizeof(mark_word)) {}

    /// Ends what was written so far, and goes on at `rank`.
    void seek(u64 rank);
    /// Appends the first `ranks` bits of `words`. May load one more word.
    void append(const mark_word* words, size_t ranks);

  private:
    void write_words();

    const geometry* shape_;
    piece_writer out_;
    span<mark_word> buffer_;
    size_t filled_bits_ = 0;
    u64 rank_ = 0, chunk_end_ = 0;
};

/// Reads the planes of one chunk at a time, freeing them on the way. Ranks in no piece read as zeros.
class mark_reader {
  public:
    mark_reader(io::job& job, const geometry& shape);

    io::reader& input() { return in_; }
    void open(std::vector<piece> pieces);
    /// Takes the chunk's blocks in order. The planes are valid until the next call.
    mark_spans<u64> read(const block& at);

  private:
    const kernels* cpu_;
    io::reader in_;
    io::buffer<u64> marks_, added_;  // a block, and what its last frames hold of the next
    std::vector<piece> pieces_;
    size_t next_piece_ = 0;
    u64 first_word_ = 0, next_word_ = 0;  // those of the buffers' start, and of the open piece's next frames
};

}  // namespace plcp_em::lf
