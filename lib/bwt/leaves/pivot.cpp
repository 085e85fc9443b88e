// Comparing every suffix of a leaf with the pivot just behind it, in linear time and with no table of words.
//
// This is string range matching (Kärkkäinen, Kempa and Puglisi 2014) on the shifts of Galil and Seiferas. After a
// match of length l, the next one that can reach as far starts a period later if the match repeats that period three
// times, and more than l / 3 later if not. The positions between fare as the pattern does against itself.
#include <vector>

#include "bwt/leaves/leaves.hpp"
#include "io/job.hpp"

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

/// `text` is a leaf, which has the lt bits `smaller`, and then the next leaf.
void compare_with_next(const sort_state& work, const_bytes text, bytes smaller) {
    const range_matcher matcher(work.job, text.subspan(smaller.size()));
    const u64 share = ceil_div(smaller.size(), work.sizes.workers);
    work.job.parallel_for(work.sizes.workers, ceil_div(smaller.size(), share), [&](unsigned, size_t i) {
        matcher.compare(text.subspan(i * share),
                        smaller.subspan(i * share, std::min(share, smaller.size() - i * share)));
    });
}

}  // namespace

void compare_across_leaves(sort_state& work, u64 first, u64 end) {
    work.job.begin_phase("compare across leaves", work.text.size - work.section_of(first, end).begin);
    const u64 most = work.section_of(0, 1).size();
    const io::buffer<u8> text(work.job.memory(), 2 * most);  // a leaf, and the next
    const tile_buffer tiles(work.job.memory(), work.sizes.tile, most);
    // A suffix that starts with all of the next leaf compares to its pivot as its rest does to that leaf's pivot. So
    // the lt bits stay from leaf to leaf where nothing else decides. No suffix is smaller than the last leaf's pivot.
    const io::buffer<u8> smaller(work.job.memory(), most);
    io::read_ahead ahead(work.job);
    work.text.announce(work.section_of(work.leaves.size() - 1, work.leaves.size()), ahead);

    for (u64 i = work.leaves.size(), behind = 0; i-- > first;) {
        const section leaf = work.section_of(i, i + 1);
        if (i > first) work.text.announce(work.section_of(i - 1, i), ahead);
        std::copy_n(text.begin(), behind, text.begin() + most);
        work.text.read(leaf.begin, text.first(leaf.size()), &ahead);
        if (behind > 0) compare_with_next(work, text.first(most + behind), smaller.all());
        if (i < end) {
            tiles.set_lt_bits(smaller.first(leaf.size()));
            work.tiles.write(leaf, tiles);
        }
        work.job.advance(behind = leaf.size());
    }
}

}  // namespace plcp_em::bwt
