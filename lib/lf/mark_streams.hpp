// Writing the two bit planes through cursors, and reading them back by blocks.
// A piece holds the `mark_word`s that its ranks fall into, with zeros in the bits of other ranks.
#pragma once

#include "lf/pass.hpp"

namespace plcp_em::lf {

/// Appends to the planes from some rank on.
class mark_cursor {
  public:
    mark_cursor(const geometry& shape, piece_collector& pieces, bytes memory)
        : shape_(&shape),
          pieces_(&pieces),
          buffer_(reinterpret_cast<mark_word*>(memory.data()), memory.size() / sizeof(mark_word)) {}

    /// Ends what was written so far, and goes on at `rank`.
    void seek(u64 rank);
    /// Appends the first `ranks` bits of `words`. May load one more word.
    void append(const mark_word* words, size_t ranks);

  private:
    const geometry* shape_;
    piece_collector* pieces_;
    span<mark_word> buffer_;
    size_t filled_bits_ = 0;
    u64 chunk_end_ = 0;
    piece open_;
};

/// Reads the planes of one chunk, freeing them on the way. Ranks in no piece read as zeros.
class mark_reader {
  public:
    explicit mark_reader(std::vector<piece> pieces) : pieces_(std::move(pieces)) {}

    void read(const block& at, span<mark_word> out);

  private:
    std::vector<piece> pieces_;
    size_t next_ = 0;
};

}  // namespace plcp_em::lf
