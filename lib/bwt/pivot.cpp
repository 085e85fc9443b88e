// Comparing every suffix of a section with one pivot, in linear time and with no table of words.
//
// This is string range matching (Kärkkäinen, Kempa and Puglisi 2014) on the shifts of Galil and Seiferas. After a
// match of length l, the next one that can reach as far starts a period later if the match repeats that period three
// times, and more than l / 3 later if not. The positions between fare as the pattern does against itself.
#include <numeric>
#include <vector>

#include "bwt/steps.hpp"

namespace plcp_em::bwt {
namespace {

/// The positions that are compared between two polls.
constexpr size_t poll_interval = mib;

size_t extend_match(const u8* a, const u8* b, size_t length, size_t most) {
    while (length + 8 <= most && load_word(a + length) == load_word(b + length)) length += 8;
    while (length < most && a[length] == b[length]) ++length;
    return length;
}

/// Eight symbols, as a number that sorts like them.
u64 head_of(const u8* symbols) {
    return __builtin_bswap64(load_word(symbols));
}

class range_matcher {
  public:
    range_matcher(io::job& job, const_bytes pattern)
        : job_(&job), pattern_(pattern), self_(job.memory(), pattern.size() / 3 + 1) {
        scan(pattern, 1, self_.all(), [this](size_t position, size_t length) {
            const bool is_new = repeats_.empty() || position + length > repeats_.back().length;
            if (length >= 2 * position && is_new) repeats_.push_back({position, position + length});
        });
    }

    /// Sets `smaller[i]` to whether `text` from i on is smaller than the pattern, unless it starts with the pattern.
    void compare(const_bytes text, bytes smaller) const {
        scan(text, 0, smaller, [](size_t, size_t) {});
    }

  private:
    /// A prefix of the pattern that holds its shortest period at least three times. There are O(log n) longest ones.
    struct repeat {
        size_t period, length;
    };

    /// The shortest period of the prefix of `length` symbols if that is at most a third of it, else 0.
    size_t short_period(size_t length) const {
        for (const repeat& prefix : repeats_) {
            if (length <= prefix.length) return 3 * prefix.period <= length ? prefix.period : 0;
        }
        return 0;
    }

    /// Decides positions by their first eight symbols, and returns the first for which these do not suffice.
    size_t decide_by_heads(const_bytes text, size_t position, bytes smaller) const {
        if (pattern_.size() < 8) return position;
        const u64 pivot = head_of(pattern_.data());
        for (const size_t end = std::min(smaller.size(), text.size() - 7); position < end; ++position) {
            const u64 head = head_of(&text[position]);
            if (head == pivot) break;
            smaller[position] = head < pivot ? 1 : 0;
        }
        return position;
    }

    template <class t_on_match>
    void scan(const_bytes text, size_t position, bytes smaller, t_on_match on_match) const {
        size_t length = 0;  // of what is known to match at `position`
        for (size_t polled = 0; position < smaller.size();) {
            if (position - polled >= poll_interval) {
                job_->poll();
                polled = position;
            }
            if (length == 0 && position >= 4) {  // before that, a match of under 8 symbols may show a repeat
                position =
                    decide_by_heads(text, position, smaller.first(std::min(smaller.size(), polled + poll_interval)));
                if (position == smaller.size()) return;
            }
            const size_t most = std::min(pattern_.size(), text.size() - position);
            length = extend_match(&text[position], pattern_.data(), length, most);
            if (length < most) smaller[position] = text[position + length] < pattern_[length] ? 1 : 0;
            on_match(position, length);

            const size_t period = short_period(length);
            const size_t shift = std::min(period != 0 ? period : length / 3 + 1, smaller.size() - position);
            if (shift > 1) std::memcpy(&smaller[position + 1], &self_[1], shift - 1);
            position += shift;
            length = period != 0 ? length - period : 0;
        }
    }

    io::job* job_;
    const_bytes pattern_;
    io::buffer<u8> self_;  // whether the pattern from i on is smaller than the pattern
    std::vector<repeat> repeats_;
};

}  // namespace

void note_end_rank(sort_state& work, section left, section right) {
    const io::buffer<u8> flags(work.job.memory(), work.sizes.window_symbols);
    leaf_notes& notes = work.notes_of(right);
    for (u64 position = left.begin; position < left.end; position += flags.size()) {
        const bytes part = flags.first(std::min(flags.size(), left.end - position));
        work.smaller.read(position, part);
        notes.end_rank = std::accumulate(part.begin(), part.end(), notes.end_rank);
    }
    notes.end_is_larger = work.smaller.at(right.begin);
}

void change_pivot(sort_state& work, section left, section right) {
    const io::buffer<u8> text(work.job.memory(), left.size() + right.size());
    work.for_each_window({0, text.size()}, [&](section window) {
        work.text.read(left.begin + window.begin, text.all().subspan(window.begin, window.size()));
    });
    // A suffix that starts with all of `right` compares to the new pivot as its rest does to the old one.
    const io::buffer<u8> smaller(work.job.memory(), left.size());
    work.for_each_window({0, left.size()}, [&](section window) {
        work.smaller.read(left.begin + right.size() + window.begin, smaller.all().subspan(window.begin, window.size()));
    });

    const range_matcher matcher(work.job, text.all().subspan(left.size()));
    const u64 share = round_up(ceil_div(left.size(), work.sizes.workers), work.sizes.alignment);
    work.job.parallel_for(work.sizes.workers, ceil_div(left.size(), share), [&](unsigned, size_t i) {
        const bytes part = smaller.all().subspan(i * share, std::min(share, left.size() - i * share));
        matcher.compare(text.all().subspan(i * share), part);
        work.smaller.write(left.begin + i * share, part);
        work.job.advance(part.size());
    });
}

}  // namespace plcp_em::bwt
