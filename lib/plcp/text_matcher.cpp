#include "plcp/text_matcher.hpp"

#include "io/job.hpp"

namespace plcp_em::plcp {
namespace {

/// Reading this much from the page cache costs about as much as one more system call.
constexpr u64 cached_seek_bytes = 16 * kib;
/// What is loaded behind a position at first. Most comparisons end within it.
constexpr u64 first_read_symbols = 1024;
constexpr size_t prefetch_distance = 16;
constexpr size_t max_text_ranges = 256;
/// The window stays in the CPU's cache.
constexpr u64 max_window_bytes = 128 * kib;

/// The equal bits from two places on, up to `most` or a little more.
u64 match_bits(const u8* a, u64 a_bit, const u8* b, u64 b_bit, u64 most) {
    u64 equal = 0;
    if (a_bit % 8 == 0 && b_bit % 8 == 0) {
        a += a_bit / 8;
        b += b_bit / 8;
        for (; equal < most; equal += 64, a += 8, b += 8) {
            if (const u64 difference = load_word(a) ^ load_word(b)) return equal + lowest_one(difference);
        }
        return equal;
    }
    for (; equal < most; equal += 64) {
        if (const u64 difference = load_bits(a, a_bit + equal) ^ load_bits(b, b_bit + equal)) {
            return equal + lowest_one(difference);
        }
    }
    return equal;
}

/// The same, but only up to a symbol of `width` bits that is 0.
u64 match_to_zero(const u8* a, u64 a_bit, const u8* b, u64 b_bit, u64 most, unsigned width) {
    const u64 step = u64{64 / width} * width, whole = low_mask(step);
    const u64 lowest_bits = whole / low_mask(width), highest_bits = lowest_bits << (width - 1);
    u64 equal = 0;
    for (; equal < most; equal += step) {
        const u64 own = load_bits(a, a_bit + equal);
        // A borrow may flag symbols behind the first 0 too, but none before it.
        const u64 stops = ((own ^ load_bits(b, b_bit + equal)) & whole) | ((own - lowest_bits) & ~own & highest_bits);
        if (stops != 0) return equal + lowest_one(stops);
    }
    return equal;
}

u64 symbols_in(u64 size_bytes, const format::packed_array& text) {
    return std::max<u64>(8 * size_bytes / text.width, 1);
}

}  // namespace

text_window::text_window(io::memory_budget& budget, const format::packed_array& text, u64 capacity_symbols)
    : text_(&text), capacity_(capacity_symbols), data_(budget, std::min(capacity_, text.size) * text.width / 8 + 24) {}

bytes text_window::move_to(u64 first, u64 end) {
    first_ = first;
    end_ = std::min({end, first + capacity_, text_->size});
    first_byte_ = first * text_->width / 8;
    return data_.first(ceil_div(bit_of(end_), 8));
}

void text_window::load(u64 first, u64 end, io::read_ahead* ahead) {
    size_t kept = 0;
    if (holds(first)) {
        kept = ceil_div(bit_of(end_), 8) - bit_of(first) / 8;
        std::memmove(data_.data(), &data_[bit_of(first) / 8], kept);
    }
    const bytes all = move_to(first, end);
    if (kept < all.size()) text_->source->read(text_->offset_bytes + first_byte_ + kept, all.subspan(kept), ahead);
}

void text_window::load_together(io::job& job, unsigned workers, u64 first,
                                const std::function<io::read_ahead&(unsigned)>& ahead_of) {
    const bytes all = move_to(first, text_->size);
    job.parallel(workers, [&](unsigned worker) {
        const u64 begin = all.size() * worker / workers, size = all.size() * (worker + 1) / workers - begin;
        io::read_ahead& ahead = ahead_of(worker);
        ahead.clear();
        text_->source->announce(text_->offset_bytes + first_byte_ + begin, size, ahead);
        text_->source->read(text_->offset_bytes + first_byte_ + begin, all.subspan(begin, size), &ahead);
    });
}

u64 text_window::match(u64 position, const text_window& other, u64 other_position, zeros rule) const {
    const unsigned width = text_->width;
    const u64 most = std::min(end_ - position, other.end_ - other_position);
    const u64 bits = rule == zeros::differ ? match_to_zero(data_.data(), bit_of(position), other.data_.data(),
                                                           other.bit_of(other_position), most * width, width)
                                           : match_bits(data_.data(), bit_of(position), other.data_.data(),
                                                        other.bit_of(other_position), most * width);
    return std::min(width == 8 ? bits / 8 : bits / width, most);
}

text_matcher::text_matcher(io::job& job, const text_window& segment, zeros rule, u64 ram_bytes)
    : text_(&segment.text()),
      segment_(&segment),
      rule_(rule),
      window_(job.memory(), *text_, symbols_in(std::min(ram_bytes / 8, max_window_bytes), *text_)),
      spares_{text_window(job.memory(), *text_, window_.capacity()),
              text_window(job.memory(), *text_, window_.capacity())},
      ahead_(io::read_ahead::within(job, ram_bytes / 8 * 5)),
      max_gap_(symbols_in(ahead_.is_idle() ? cached_seek_bytes : job.request_bytes() / 2, *text_)) {}

void text_matcher::expect(size_t count, std::function<u64(size_t)> high) {
    high_ = std::move(high);
    expected_ = count;
    planned_ = 0;
    text_ranges_.clear();
    ahead_.clear();
    plan_text_ranges();
}

void text_matcher::plan_text_ranges() {
    while (planned_ < expected_ && text_ranges_.size() < max_text_ranges) {
        const u64 first = high_(planned_++);
        if (segment_->holds(first)) continue;
        u64 last = first;
        // Where pairs are dense, one look passes many of them.
        for (size_t leap = 1; leap > 0;) {
            const bool near = planned_ + leap <= expected_ && high_(planned_ + leap - 1) - last <= max_gap_;
            if (near) last = high_((planned_ += leap) - 1);
            leap = near ? 2 * leap : leap / 2;
        }
        text_ranges_.push_back({first, std::min(last + first_read_symbols, text_->size)});
        text_->announce(first, text_ranges_.back().end, ahead_);
    }
    ahead_.start();
}

void text_matcher::slide_window(u64 high) {
    while (text_ranges_.front().end <= high) {
        text_ranges_.pop_front();
        if (text_ranges_.size() <= max_text_ranges / 2) plan_text_ranges();
    }
    if (!window_.holds(high) || window_.end() < text_ranges_.front().end)
        window_.load(high, text_ranges_.front().end, &ahead_);
}

void text_matcher::match(span<const position_pair> pairs, span<u64> lengths) {
    const u64 margin = std::min(first_read_symbols, window_.capacity() / 2);
    for (size_t i = 0; i < pairs.size(); ++i) {
        const u64 high = pairs[i].high;
        if (const size_t later = i + prefetch_distance; later < pairs.size()) segment_->prefetch(pairs[later].low);
        if (!segment_->holds(high) && !(window_.holds(high) && window_.holds(high + margin))) slide_window(high);
        lengths[i] = match_from(pairs[i]);
    }
}

u64 text_matcher::match_from(position_pair pair) {
    u64 length = 0, wanted = first_read_symbols;
    const auto find = [&](u64 position, text_window& spare) -> const text_window& {
        if (segment_->holds(position)) return *segment_;
        if (window_.holds(position)) return window_;
        if (!spare.holds(position)) spare.load(position, position + (wanted = std::min(4 * wanted, spare.capacity())));
        return spare;
    };
    while (length < text_->size) {
        const text_window &low = find(pair.low, spares_[0]), &high = find(pair.high, spares_[1]);
        const u64 equal = low.match(pair.low, high, pair.high, rule_);
        length += equal;
        pair = {pair.low + equal, pair.high + equal};
        if (pair.low < low.end() && pair.high < high.end()) return length;
        pair = {pair.low % text_->size, pair.high % text_->size};
    }
    format::throw_changed(text_->name());
}

}  // namespace plcp_em::plcp
