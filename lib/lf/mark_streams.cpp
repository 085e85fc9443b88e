#include "lf/mark_streams.hpp"

namespace plcp_em::lf {
namespace {

using pair = u64 __attribute__((vector_size(sizeof(mark_word))));

pair load(const mark_word* at) {
    pair both;
    std::memcpy(&both, at, sizeof both);
    return both;
}

void store(mark_word* at, pair both) {
    std::memcpy(at, &both, sizeof both);
}

pair load_shifted(const mark_word* at, u64 shift) {
    return load(at) >> shift | load(at + 1) << 1 << (63 - shift);
}

/// Copies `count` bits of both planes behind the `to_bit` that `to` holds, and clears the rest of the last word.
void append_bits(mark_word* to, size_t to_bit, const mark_word* from, size_t from_bit, size_t count) {
    to += to_bit / 64;
    const size_t offset = to_bit % 64, words = words_for(offset + count);
    store(to, (load(to) & low_mask(offset)) | load_shifted(from + from_bit / 64, from_bit % 64) << offset);
    from_bit += 64 - offset;
    from += from_bit / 64;
#pragma GCC unroll 2
    for (size_t i = 1; i < words; ++i) store(to + i, load_shifted(from + i - 1, from_bit % 64));
    store(to + words - 1, load(to + words - 1) & low_mask((offset + count - 1) % 64 + 1));
}

}  // namespace

void mark_cursor::seek(u64 rank) {
    if (open_.end_rank > open_.first_rank) {
        pieces_->finish(std::move(open_), as_bytes(buffer_.first(words_for(filled_bits_))));
    }
    open_ = pieces_->start(rank);
    chunk_end_ = shape_->chunk_end(rank / shape_->chunk_ranks);
    filled_bits_ = rank % 64;
    buffer_[0] = {};
}

void mark_cursor::append(const mark_word* words, size_t ranks) {
    for (size_t done = 0; done < ranks;) {
        if (open_.end_rank == chunk_end_) seek(chunk_end_);
        const size_t count = std::min({ranks - done, chunk_end_ - open_.end_rank, 64 * buffer_.size() - filled_bits_});
        append_bits(buffer_.data(), filled_bits_, words, done, count);
        done += count;
        filled_bits_ += count;
        open_.end_rank += count;
        if (filled_bits_ < 64 * buffer_.size()) continue;
        open_.data.append(as_bytes(buffer_));
        filled_bits_ = 0;
    }
}

void mark_reader::read(const block& at, span<mark_word> out) {
    if (pieces_.empty()) std::fill(out.begin(), out.end(), mark_word{});
    const u64 end_rank = at.end_rank();
    for (; next_ < pieces_.size() && pieces_[next_].first_rank < end_rank; ++next_) {
        piece& from = pieces_[next_];
        const u64 first_rank = std::max(from.first_rank, at.first_rank);
        const u64 first_word = first_rank / 64, end_word = words_for(std::min(from.end_rank, end_rank));
        const span<mark_word> to = out.subspan(first_word - at.first_rank / 64, end_word - first_word);
        const mark_word shared = first_rank % 64 != 0 ? to[0] : mark_word{};  // with the piece before
        const u64 offset = (first_word - from.first_rank / 64) * sizeof(mark_word);
        from.data.read(offset, as_bytes(to));
        from.data.release_before(offset + to.size() * sizeof(mark_word));
        to[0].marks |= shared.marks;
        to[0].followed |= shared.followed;
        if (from.end_rank > end_rank) return;
    }
}

}  // namespace plcp_em::lf
