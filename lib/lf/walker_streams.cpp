#include "lf/walker_streams.hpp"

namespace plcp_em::lf {
namespace {

constexpr u64 marker_place = low_mask(place_bits);

}  // namespace

void walker_cursor::enter(u64 rank) {
    if (rank >= open_.end_rank) {
        close();
        open_ = pieces_->start(rank);
        open_.end_rank = shape_->chunk_end(rank / shape_->chunk_ranks);
    }
    zone_ = rank / shape_->zone_ranks * shape_->zone_ranks;
    limit_ = std::min(zone_ + shape_->zone_ranks, open_.end_rank);
    put(make_walker(zone_, marker_place));
}

void walker_cursor::flush() {
    open_.data.append(as_bytes(buffer_));
    filled_ = 0;
}

void walker_cursor::close() {
    if (limit_ > 0) pieces_->finish(std::exchange(open_, {}), as_bytes(buffer_.first(filled_)));
    filled_ = limit_ = 0;
}

void walker_cursor::append(u64 first_rank, const leaf_walkers& group) {
    span<walker> rest = group.walkers;
    if (first_rank + place_of(rest[group.reversed ? 0 : rest.size() - 1]) >= limit_) {
        if (group.reversed) std::reverse(rest.begin(), rest.end());
        for (const walker w : rest) push(first_rank + place_of(w), id_of(w));
        return;
    }
    const u64 shift = first_rank - zone_;  // may wrap, but no sum does
    const auto shifted = [shift](walker w) { return w + shift; };
    while (!rest.empty()) {
        const size_t count = std::min(rest.size(), buffer_.size() - filled_);
        if (group.reversed) {
            const auto last = std::make_reverse_iterator(rest.end());
            std::transform(last, last + static_cast<std::ptrdiff_t>(count), &buffer_[filled_], shifted);
        } else {
            std::transform(rest.begin(), rest.begin() + count, &buffer_[filled_], shifted);
        }
        rest = rest.subspan(group.reversed ? 0 : count, rest.size() - count);
        filled_ += count;
        if (filled_ == buffer_.size()) flush();
    }
}

void walker_reader::open(std::vector<piece> pieces) {
    pieces_ = std::move(pieces);
    next_ = 0;
}

std::optional<u64> walker_reader::next_rank() {
    while (true) {
        if (in_.remaining_bytes() == 0) {
            if (next_ == pieces_.size()) return std::nullopt;
            in_.consume(std::move(pieces_[next_++].data));
        }
        const walker next = load_word(in_.peek(sizeof(walker)).data());
        if (place_of(next) != marker_place) return zone_ + place_of(next);
        zone_ = id_of(next);
        in_.drop(sizeof(walker));
    }
}

span<walker> walker_reader::read(const block& at, span<walker> out) {
    size_t count = 0;
    while (count < out.size() && next_rank().value_or(~u64{0}) < at.end_rank()) {
        const const_bytes ready = in_.peek(sizeof(walker));
        const size_t most = std::min(ready.size() / sizeof(walker), out.size() - count);
        const u64 first_place = at.first_rank - zone_, end_place = first_place + at.ranks;
        size_t taken = 0;
#pragma GCC unroll 4
        for (; taken < most; ++taken) {
            const walker next = load_word(&ready[taken * sizeof(walker)]);
            if (place_of(next) >= end_place) break;  // also at a marker
            out[count + taken] = next - first_place;
        }
        in_.drop(taken * sizeof(walker));
        count += taken;
    }
    return out.first(count);
}

}  // namespace plcp_em::lf
