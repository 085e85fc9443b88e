// This is string range matching (Kärkkäinen, Kempa and Puglisi 2014) on the shifts of Galil and Seiferas. After a
// match of length l, the next one that can reach as far starts a period later if the match repeats that period three
// times, and more than l / 3 later if not. The positions between fare as the pattern does against itself.
#include "bwt/leaves/range_matcher.hpp"

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// The positions that are compared between two polls.
constexpr size_t poll_interval = mib;
/// The first symbols of the pattern, which decide most positions.
constexpr size_t head_symbols = 8;

using sixteen_symbols = u8 __attribute__((vector_size(16)));

}  // namespace

range_matcher::range_matcher(io::job& job, const_bytes pattern, bytes spare)
    : job_(&job), pattern_(pattern), self_(spare.first(spare_bytes(pattern.size()))) {
    scan(pattern, 1, self_, [this](size_t position, size_t length) {
        const bool is_new = repeats_.empty() || position + length > repeats_.back().length;
        if (length >= 2 * position && is_new) repeats_.push_back({position, position + length});
    });
}

void range_matcher::compare(const_bytes text, bytes smaller) const {
    scan(text, 0, smaller, [](size_t, size_t) {});
}

/// The shortest period of the prefix of `length` symbols if that is at most a third of it, else 0.
size_t range_matcher::short_period(size_t length) const {
    for (const repeat& prefix : repeats_) {
        if (length <= prefix.length) return 3 * prefix.period <= length ? prefix.period : 0;
    }
    return 0;
}

/// Decides 16 positions at a time by the pattern's head, and returns the first that it leaves open.
size_t range_matcher::decide_by_heads(const_bytes text, size_t position, bytes smaller) const {
    if (pattern_.size() < head_symbols) return position;
    std::array<sixteen_symbols, head_symbols> head{};
    for (size_t i = 0; i < head_symbols; ++i) head[i] += pattern_[i];
    for (; position + 16 <= smaller.size() && position + 16 + head_symbols <= text.size(); position += 16) {
        sixteen_symbols is_less{}, is_equal = is_less + 1, symbols, old;
        for (size_t i = 0; i < head_symbols; ++i) {
            std::memcpy(&symbols, &text[position + i], 16);
            is_less |= is_equal & reinterpret_cast<sixteen_symbols>(symbols < head[i]);
            is_equal &= reinterpret_cast<sixteen_symbols>(symbols == head[i]);
        }
        std::memcpy(&old, &smaller[position], 16);
        is_less |= old & -is_equal;
        std::memcpy(&smaller[position], &is_less, 16);
        std::array<u64, 2> open{};
        std::memcpy(open.data(), &is_equal, 16);
        if ((open[0] | open[1]) != 0)
            return position + (open[0] != 0 ? lowest_one(open[0]) : 64 + lowest_one(open[1])) / 8;
    }
    return position;
}

size_t range_matcher::extend_match(const u8* text, size_t length, size_t most) const {
    const u8* const pattern = pattern_.data();
    for (; length + 8 <= most && load_word(text + length) == load_word(pattern + length); length += 8) {
        if (length % poll_interval >= poll_interval - 8) job_->poll();
    }
    while (length < most && text[length] == pattern[length]) ++length;
    return length;
}

template <class t_on_match>
void range_matcher::scan(const_bytes text, size_t position, bytes smaller, t_on_match on_match) const {
    size_t length = 0;  // of what is known to match at `position`
    for (size_t polled = 0; position < smaller.size();) {
        if (position - polled >= poll_interval) {
            job_->poll();
            polled = position;
        }
        if (length == 0 && position >= head_symbols / 2) {  // before that, a shorter match may show a repeat
            position = decide_by_heads(text, position, smaller.first(std::min(smaller.size(), polled + poll_interval)));
            if (position == smaller.size()) return;
        }
        const size_t most = std::min(pattern_.size(), text.size() - position);
        length = extend_match(&text[position], length, most);
        if (length < most) smaller[position] = text[position + length] < pattern_[length] ? 1 : 0;
        on_match(position, length);

        const size_t period = short_period(length);
        const size_t shift = std::min(period != 0 ? period : length / 3 + 1, smaller.size() - position);
        if (shift > 1) std::memcpy(&smaller[position + 1], &self_[1], shift - 1);
        position += shift;
        length = period != 0 ? length - period : 0;
    }
}

}  // namespace plcp_em::bwt
