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

/// The buffers of one worker, who takes neighbouring leaves from right to left.
class leaf_comparer {
  public:
    /// What stands for the lt bit of a suffix that starts with all of the next leaf.
    static constexpr u8 undecided = 2;

    leaf_comparer(sort_state& work, io::read_ahead& ahead)
        : work_(&work),
          ahead_(&ahead),
          text_(work.job.memory(), 2 * work.section_of(0, 1).size()),
          smaller_(work.job.memory(), text_.size() / 2),
          tiles_(work.job.memory(), work.sizes.tile, smaller_.size()) {}

    static void announce(const sort_state& work, section numbers, io::read_ahead& ahead) {
        for (u64 i = std::min<u64>(numbers.end + 1, work.leaves.size()); i-- > numbers.begin;)
            work.text.announce(work.section_of(i, i + 1), ahead);
    }

    /// Returns whether all bits are decided.
    bool compare_alone(u64 number) {
        // No suffix is smaller than the last leaf's pivot, which is empty.
        std::fill(smaller_.begin(), smaller_.end(), number + 1 == work_->leaves.size() ? 0 : undecided);
        compare(number);
        return std::memchr(smaller_.data(), undecided, smaller_.size()) == nullptr;
    }

    /// A suffix that starts with all of the next leaf compares to its pivot as its rest does to that leaf's pivot. So
    /// where nothing else decides, the bits stay as the next leaf has left them.
    void compare(u64 number) {
        const size_t most = smaller_.size();
        const section own = work_->section_of(number, number + 1);
        const section next{own.end, std::min(own.end + most, work_->text.size)};
        if (held_ == number + 1) {
            std::copy_n(text_.begin(), next.size(), text_.begin() + most);
        } else {
            work_->text.read(next.begin, text_.all().subspan(most, next.size()), ahead_);
        }
        work_->text.read(own.begin, text_.first(own.size()), ahead_);
        held_ = number;
        if (next.size() == 0) return;
        const const_bytes text = text_.first(most + next.size());
        range_matcher(work_->job, text.subspan(most)).compare(text, smaller_.all());
    }

    void write() const {
        const section own = work_->section_of(held_, held_ + 1);
        tiles_.set_lt_bits(smaller_.first(own.size()));
        work_->tiles.write(own, tiles_);
    }

  private:
    sort_state* work_;
    io::read_ahead* ahead_;
    io::buffer<u8> text_;  // a leaf, and the next
    io::buffer<u8> smaller_;
    tile_buffer tiles_;
    u64 held_ = 0;
};

}  // namespace

void compare_across_leaves(sort_state& work, u64 first, u64 end) {
    const section numbers{first, work.leaves.size()};
    work.job.begin_phase("compare across leaves", numbers.size());
    const io::buffer<bool> is_decided(work.job.memory(), numbers.end);
    const auto announce = [&](section portion, io::read_ahead& ahead) {
        leaf_comparer::announce(work, portion, ahead);
    };
    // Each portion reads one leaf twice.
    work.for_each_range(numbers, std::clamp<u64>(numbers.size() / work.sizes.workers / 8, 1, 16), announce,
                        [&](io::read_ahead& ahead) {
                            return [&, comparer = leaf_comparer(work, ahead)](section portion) mutable {
                                for (u64 i = portion.end; i-- > portion.begin; work.job.advance(1)) {
                                    is_decided[i] = comparer.compare_alone(i);
                                    if (is_decided[i] && i < end) comparer.write();
                                }
                            };
                        });
    if (std::find(is_decided.begin() + first, is_decided.end(), false) == is_decided.end()) return;

    // Only a text that repeats for longer than a leaf comes here.
    io::read_ahead ahead(work.job);
    leaf_comparer comparer(work, ahead);
    for (u64 i = numbers.end - 1; i-- > first;) {
        if (is_decided[i]) continue;
        if (is_decided[i + 1]) comparer.compare_alone(i + 1);
        comparer.compare(i);
        if (i < end) comparer.write();
    }
}

}  // namespace plcp_em::bwt
