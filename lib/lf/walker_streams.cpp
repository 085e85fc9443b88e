#include "lf/walker_streams.hpp"

namespace plcp_em::lf {

walker_format format_for(u64 n, unsigned id_bits, u64 walkers) {
    id_bits = std::max(id_bits, std::max(bit_width(n), 7U) - 7);
    auto bytes = static_cast<unsigned>(ceil_div(id_bits, 8) + 1);
    // If the mean gap is a quarter of the largest, one walker in 55 needs a leap, which costs as much as 30 walkers.
    const unsigned gap_bits = 8 * bytes - id_bits;
    if (gap_bits <= 12 && walkers << (gap_bits - 2) < n) ++bytes;
    return {bytes, 8 * bytes - id_bits};
}

void walker_cursor::enter_stretch(u64 rank) {
    if (rank >= chunk_end_) {
        out_.close();
        out_.open(last_rank_ = rank);
        chunk_end_ = shape_->chunk_end(rank / shape_->chunk_ranks);
    }
    const u64 stretch = shape_->stretch_of(rank);
    (*occupied_)[stretch].store(true, std::memory_order_relaxed);
    limit_ = std::min((stretch + 1) * shape_->stretch_ranks, chunk_end_);
}

void walker_cursor::put(u64 id, u64 gap) {
    store_word(out_.next(), id << format_.gap_bits | gap);
    out_.advance(format_.bytes);
}

void walker_cursor::push(u64 rank, u64 id) {
    if (rank >= limit_) enter_stretch(rank);
    u64 gap = rank - std::exchange(last_rank_, rank);
    if (gap >= format_.gap_mask()) {
        put(gap >> (format_.gap_bits - 1), format_.gap_mask());
        gap &= format_.gap_mask() / 2;
    }
    put(id, gap);
}

void walker_cursor::append(u64 first_rank, span<const walker> walkers) {
    const auto is_within = [&](walker w) { return first_rank + place_of(w) < limit_; };
    while (true) {
        span<const walker> plain = walkers;
        if (plain.size() * format_.bytes > out_.room_bytes()) plain = plain.first(out_.room_bytes() / format_.bytes);
        if (!is_within(walkers[walkers.size() - 1])) {
            plain = plain.first(
                static_cast<size_t>(std::partition_point(plain.begin(), plain.end(), is_within) - plain.begin()));
        }
        const size_t stored = shape_->cpu->store_walkers(plain, last_rank_ - first_rank, format_, out_.next());
        if (stored > 0) last_rank_ = first_rank + place_of(walkers[stored - 1]);
        out_.advance(stored * format_.bytes);
        if (stored == walkers.size()) return;
        push(first_rank + place_of(walkers[stored]), id_of(walkers[stored]));
        walkers = walkers.subspan(stored + 1);
        if (walkers.empty()) return;
    }
}

void walker_cursor::close() {
    out_.close();
    chunk_end_ = limit_ = 0;
}

void walker_reader::open(std::vector<piece> pieces, walker_format format) {
    format_ = format;
    pieces_ = std::move(pieces);
    next_ = 0;
}

std::optional<u64> walker_reader::next_rank() {
    while (true) {
        if (in_.remaining_bytes() == 0) {
            if (next_ == pieces_.size()) return std::nullopt;
            last_rank_ = pieces_[next_].first_rank;
            in_.consume(std::move(pieces_[next_++].data));
        }
        const u64 record = load_word(in_.peek(format_.bytes).data()) & format_.record_mask();
        if (const u64 gap = record & format_.gap_mask(); gap != format_.gap_mask()) return last_rank_ + gap;
        last_rank_ += record >> format_.gap_bits << (format_.gap_bits - 1);
        in_.drop(format_.bytes);
    }
}

span<walker> walker_reader::read(const block& at, span<walker> out) {
    size_t count = 0;
    while (count < out.size() && next_rank().value_or(~u64{0}) < at.end_rank()) {
        const const_bytes ready = in_.peek(format_.bytes);
        const size_t most = std::min(ready.size() / format_.bytes, out.size() - count);
        const size_t taken =
            cpu_->load_walkers(ready.data(), most, last_rank_ - at.first_rank, at.ranks, format_, &out[count]);
        in_.drop(taken * format_.bytes);
        count += taken;
        last_rank_ = at.first_rank + place_of(out[count - 1]);
    }
    return out.first(count);
}

}  // namespace plcp_em::lf
