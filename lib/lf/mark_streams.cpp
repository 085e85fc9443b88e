#include "lf/mark_streams.hpp"

#include "io/job.hpp"
#include "lf/kernels/mark_words.hpp"

namespace plcp_em::lf {

void mark_cursor::seek(u64 rank) {
    if (out_.is_open()) write_words();
    out_.close();
    rank_ = rank;
    chunk_end_ = shape_->chunk_end(rank / shape_->chunk_ranks);
    filled_bits_ = rank % 64;
    buffer_[0] = {};
}

void mark_cursor::append(const mark_word* words, size_t ranks) {
    for (size_t done = 0; done < ranks;) {
        if (rank_ == chunk_end_) seek(chunk_end_);
        if (!out_.is_open()) out_.open(rank_);
        const size_t count = std::min({ranks - done, chunk_end_ - rank_, 64 * buffer_.size() - filled_bits_});
        append_bits(buffer_.data(), filled_bits_, words, done, count);
        done += count;
        filled_bits_ += count;
        rank_ += count;
        if (filled_bits_ == 64 * buffer_.size()) write_words();
    }
}

void mark_cursor::write_words() {
    const auto count = static_cast<u16>(words_for(std::exchange(filled_bits_, 0)));
    if (count == 0) return;
    std::array<u64, frame_words> marks, added;
    for (size_t i = 0; i < count; ++i) {
        marks[i] = buffer_[i].marks;
        added[i] = buffer_[i].marks ^ buffer_[i].followed;
    }
    out_.write(bytes_of(count));
    write_squeezed(*shape_->cpu, {marks.data(), count}, out_);
    write_squeezed(*shape_->cpu, {added.data(), count}, out_);
}

mark_reader::mark_reader(io::job& job, const geometry& shape)
    : cpu_(shape.cpu),
      in_(job.memory(), std::max(shape.stream_bytes, max_frame_bytes), io::read_ahead(job)),
      marks_(job.memory(), shape.block_ranks / 64 + frame_words),
      added_(job.memory(), marks_.size()) {
    in_.read_in_place();
}

void mark_reader::open(std::vector<piece> pieces) {
    pieces_ = std::move(pieces);
    next_piece_ = first_word_ = next_word_ = 0;
}

mark_spans<u64> mark_reader::read(const block& at) {
    const u64 first_word = at.first_rank / 64, end_word = words_for(at.end_rank());
    const size_t read_before = std::max(next_word_, first_word) - first_word;
    for (const io::buffer<u64>* plane : {&marks_, &added_}) {
        if (read_before > 0) std::copy_n(&(*plane)[first_word - first_word_], read_before, plane->begin());
        if (pieces_.empty()) std::fill(plane->begin(), plane->end(), 0);
    }
    first_word_ = first_word;

    while (true) {
        bool shares_word = false;  // with the piece before
        if (in_.remaining_bytes() == 0) {
            if (next_piece_ == pieces_.size() || pieces_[next_piece_].first_rank >= at.end_rank()) break;
            piece& next = pieces_[next_piece_++];
            next_word_ = next.first_rank / 64;
            shares_word = next.first_rank % 64 != 0;
            in_.consume(std::move(next.data));
        } else if (next_word_ >= end_word) {
            break;
        }
        const size_t count = in_.get<u16>();
        for (const io::buffer<u64>* plane : {&marks_, &added_}) {
            const span<u64> words = plane->all().subspan(next_word_ - first_word, count);
            const u64 shared = shares_word ? words[0] : 0;
            read_squeezed(*cpu_, in_, words);
            words[0] |= shared;
        }
        next_word_ += count;
    }
    return {marks_.first(end_word - first_word), added_.first(end_word - first_word)};
}

}  // namespace plcp_em::lf
