#include "plcp/text_matcher.hpp"

#include "plcp_em/error.hpp"

namespace plcp_em::plcp {
namespace {

/// Reading this much costs about as much as one more system call.
constexpr u64 seek_bytes = 8 * kib;
/// What is loaded behind a position at first. Most comparisons end within it.
constexpr u64 first_read_symbols = 512;
constexpr size_t prefetch_distance = 8;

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

u64 symbols_in(u64 size_bytes, const format::packed_array& text) {
    return std::max<u64>(8 * size_bytes / text.width, 1);
}

}  // namespace

text_window::text_window(io::memory_budget& budget, const format::packed_array& text, u64 capacity_symbols)
    : text_(&text), capacity_(capacity_symbols), data_(budget, std::min(capacity_, text.size) * text.width / 8 + 24) {}

void text_window::load(u64 first, u64 end) {
    first_ = first;
    end_ = std::min({end, first + capacity_, text_->size});
    first_byte_ = first * text_->width / 8;
    text_->source->read(text_->offset_bytes + first_byte_, data_.first(ceil_div(bit_of(end_), 8)));
}

u64 text_window::match(u64 position, const text_window& other, u64 other_position) const {
    const unsigned width = text_->width;
    const u64 most = std::min(end_ - position, other.end_ - other_position);
    const u64 bits =
        match_bits(data_.data(), bit_of(position), other.data_.data(), other.bit_of(other_position), most * width);
    return std::min(width == 8 ? bits / 8 : bits / width, most);
}

text_matcher::text_matcher(io::memory_budget& budget, const format::packed_array& text, u64 segment_symbols,
                           u64 window_bytes)
    : text_(&text),
      segment_(budget, text, segment_symbols),
      window_(budget, text, symbols_in(window_bytes / 2, text)),
      spares_{text_window(budget, text, symbols_in(window_bytes / 4, text)),
              text_window(budget, text, symbols_in(window_bytes / 4, text))} {}

void text_matcher::match(span<const position_pair> pairs, span<u64> lengths) {
    for (size_t i = 0; i < pairs.size(); ++i) {
        if (!segment_.holds(pairs[i].low)) prepare_segment(pairs[i].low);
        if (!window_.holds(std::min(pairs[i].high + first_read_symbols / 8, text_->size - 1)) ||
            !window_.holds(pairs[i].high)) {
            slide_window(pairs.subspan(i));
        }
        if (const size_t ahead = i + prefetch_distance; ahead < pairs.size() && segment_.holds(pairs[ahead].low)) {
            segment_.prefetch(pairs[ahead].low);
        }
        lengths[i] = match_from(pairs[i]);
    }
}

/// Loads the segment once the short reads for its pairs have cost a good part of what loading it does.
void text_matcher::prepare_segment(u64 low) {
    const u64 segment = low / segment_.capacity();
    requests_ = std::exchange(wanted_segment_, segment) == segment ? requests_ + 1 : 1;
    if (requests_ * symbols_in(4 * seek_bytes, *text_) < segment_.capacity()) return;
    segment_.load(segment * segment_.capacity(), text_->size);
}

/// Loads the window from the first pair on, as far as pairs follow each other closely.
void text_matcher::slide_window(span<const position_pair> pairs) {
    const u64 first = pairs[0].high, max_gap = symbols_in(seek_bytes, *text_);
    u64 last = first;
    for (const position_pair& next : pairs) {
        if (next.high - last > max_gap || last - first >= window_.capacity()) break;  // also at the next segment
        last = next.high;
    }
    window_.load(first, last + first_read_symbols);
}

u64 text_matcher::match_from(position_pair pair) {
    u64 length = 0, wanted = first_read_symbols;
    const auto find = [&](u64 position, const text_window& likely, text_window& spare) -> const text_window& {
        if (likely.holds(position)) return likely;
        if (!spare.holds(position)) spare.load(position, position + (wanted = std::min(2 * wanted, spare.capacity())));
        return spare;
    };
    while (length < text_->size) {
        const text_window &low = find(pair.low, segment_, spares_[0]), &high = find(pair.high, window_, spares_[1]);
        const u64 equal = low.match(pair.low, high, pair.high);
        length += equal;
        pair = {pair.low + equal, pair.high + equal};
        if (pair.low < low.end() && pair.high < high.end()) return length;
        pair = {pair.low % text_->size, pair.high % text_->size};
    }
    throw input_error(text_->name() + ": has changed while it was read; run again");
}

}  // namespace plcp_em::plcp
