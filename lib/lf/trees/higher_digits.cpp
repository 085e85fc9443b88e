#include "lf/trees/higher_digits.hpp"

#include "io/job.hpp"

namespace plcp_em::lf {

void higher_digits::sort() {
    of_chunk_.resize(shape_->chunks());
    u64 end = shape_->n;
    // Backwards, so that a reader pops them.
    for (; !parts_.empty(); parts_.pop_back()) {
        const std::shared_ptr<part>& each = parts_.back();
        if (!each || each->count == 0) continue;
        each->first_rank = end - each->count;
        for (u64 chunk = each->first_rank / shape_->chunk_ranks; chunk * shape_->chunk_ranks < end; ++chunk) {
            of_chunk_[chunk].push_back(each);
        }
        end = each->first_rank;
    }
}

higher_digits::writer::writer(io::scratch_space& space, higher_digits& to) : space_(&space), to_(&to) {
    const geometry& shape = *to.shape_;
    const size_t fan_out = to.parts_.size() / shape.chunks();
    const size_t buffer_bytes =
        std::min<size_t>(floor_pow2(shape.cursor_bytes / fan_out), space.owner().write_bytes(shape.stream_bytes));
    for (size_t digit = 0; digit < fan_out; ++digit) outputs_.emplace_back(space.memory(), buffer_bytes);
}

void higher_digits::writer::open(unsigned worker, size_t chunk) {
    constexpr u64 enough_parts = 2048;  // each costs some RAM outside the budget
    const u64 good_part_bytes = std::max<u64>(64 * kib, to_->shape_->n * to_->width_ / 8 / enough_parts);
    const u64 open_bytes = (end_chunk_ - first_chunk_) * to_->shape_->chunk_ranks * to_->width_ / 8;
    const bool follows = std::exchange(end_chunk_, chunk + 1) == chunk && open_bytes > 0;
    if (follows && open_bytes < good_part_bytes * outputs_.size()) return;
    close();
    first_chunk_ = chunk;
    for (size_t digit = 0; digit < outputs_.size(); ++digit) {
        std::shared_ptr<part>& made = to_->parts_[digit * to_->shape_->chunks() + chunk];
        made = std::make_shared<part>(part{io::scratch_file(*space_, worker)});
        outputs_[digit].open = made.get();
        outputs_[digit].out.open(made->bits);
    }
}

void higher_digits::writer::close() {
    for (digit_output& each : outputs_) {
        each.bits.finish();
        each.out.flush();
    }
}

higher_digits::reader::reader(io::job& job, higher_digits& from)
    : from_(&from), in_(job.memory(), from.shape_->stream_bytes, io::read_ahead(job)) {}

std::pair<u64, u64> higher_digits::reader::bytes_of(const part& whole, u64 first, u64 end) const {
    const u64 skipped = std::max(first, whole.first_rank) - whole.first_rank;
    const u64 reached = std::min(end - whole.first_rank, whole.count);
    return {skipped * from_->width_ / 64 * 8, words_for(reached * from_->width_) * 8};
}

void higher_digits::reader::announce(chunk_range range) {
    in_.forget_announced();
    const geometry& shape = *from_->shape_;
    for (size_t chunk = range.first; chunk < range.end; ++chunk) {
        const auto& parts = from_->of_chunk_[chunk];
        for (auto each = parts.rbegin(); each != parts.rend(); ++each) {
            const auto [first, end] = bytes_of(**each, chunk * shape.chunk_ranks, shape.chunk_end(chunk));
            in_.announce((*each)->bits, first, end);
        }
    }
}

void higher_digits::reader::open_part(u64 rank) {
    const size_t chunk = rank / from_->shape_->chunk_ranks;
    const u64 chunk_end = from_->shape_->chunk_end(chunk);
    open_ = std::move(from_->of_chunk_[chunk].back());
    from_->of_chunk_[chunk].pop_back();
    left_ = std::min(open_->first_rank + open_->count, chunk_end) - rank;
    if (left_ == open_->count) {
        in_.consume(std::move(open_->bits));  // no other chunk has a share in it
    } else {
        const auto [first, end] = bytes_of(*open_, rank, chunk_end);
        in_.open(open_->bits, first, end);
    }
    bits_ = io::bit_reader(in_);
    bits_.get((rank - open_->first_rank) * from_->width_ % 64);
}

}  // namespace plcp_em::lf
