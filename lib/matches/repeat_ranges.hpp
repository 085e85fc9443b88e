// The union of all matches from some length on, as maximal ranges in text order.
#pragma once

#include "format/packed_array.hpp"
#include "io/job.hpp"
#include "io/sort/distributor.hpp"

namespace plcp_em::matches {

/// What a position with such a match adds to the union.
enum class range_of { match, start };

class repeat_ranges {
  public:
    /// `bits` has the form of a PLCP vector.
    repeat_ranges(io::job& job, format::packed_array bits, u64 min_length, range_of each = range_of::match)
        : bits_(std::move(bits)), min_length_(std::max<u64>(min_length, 1)), each_(each), in_(job.memory(), 16 * kib) {
        in_.open(*bits_.source, bits_.offset_bytes, bits_.offset_bytes + sizeof(u64) * words_for(bits_.size));
    }

    /// The end of a position's match is the number of zeros before its one, so the ends never fall.
    std::optional<io::key_range> next() {
        std::optional<io::key_range> range;
        for (; find_one(); word_ &= word_ - 1, ++position_) {
            if (range && position_ > range->end) break;
            const u64 end = word_end_ - 64 + lowest_one(word_) - position_;
            if (end - position_ >= min_length_)
                range = {range ? range->first : position_, each_ == range_of::match ? end : position_ + 1};
        }
        return range;
    }

  private:
    bool find_one() {
        for (; word_ == 0 && in_.remaining_bytes() > 0; word_end_ += 64) word_ = in_.get<u64>();
        return word_ != 0;
    }

    format::packed_array bits_;
    u64 min_length_;
    range_of each_;
    io::reader in_;
    u64 word_ = 0, word_end_ = 0, position_ = 0;  // the word lacks the ones before that position
};

}  // namespace plcp_em::matches
