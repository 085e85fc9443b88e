// The positions of a `text_view` whose ranks are kept.
#pragma once

#include <algorithm>

#include "bwt/storage/text.hpp"

namespace plcp_em::bwt {

/// The distance between the text positions whose ranks are written.
constexpr u64 sample_rate = 32;

/// In the user's text every 32nd position is sampled. When that text is a power, each copy of the root adds its own
/// residue modulo 32 to the root's samples. The samples of the view are numbered from left to right.
class sampling {
  public:
    /// With no copies, nothing is sampled.
    sampling(const text_view& view, u64 copies) : period_(view.size), shift_(view.shift) {
        for (u64 copy = 0; copy < std::min(copies, sample_rate); ++copy) {
            residues_ |= u64{1} << (sample_rate - copy * period_ % sample_rate) % sample_rate;
        }
        per_32_ = count_ones(residues_);
    }

    /// The most samples among so many neighbouring positions.
    u64 most_among(u64 positions) const { return (ceil_div(positions, sample_rate) + (shift_ != 0 ? 1 : 0)) * per_32_; }
    bool has(u64 position) const { return (residues_ >> unshifted(position) % sample_rate & 1) != 0; }

    /// The samples before `position`, which may be the view's size.
    u64 before(u64 position) const {
        const u64 end = position + shift_;
        return (end <= period_ ? count(end) : count(period_) + count(end - period_)) - count(shift_);
    }

    /// Bit i tells whether `position` + i is sampled, as far as the view reaches.
    u64 mask_from(u64 position) const {
        const auto pattern = [twice = residues_ << sample_rate | residues_](u64 from) {
            return twice >> from % sample_rate | twice << 1 << (63 - from % sample_rate);
        };
        const u64 from = unshifted(position), room = period_ - from;
        return room >= 64 ? pattern(from) : (pattern(from) & low_mask(room)) | pattern(0) << room;
    }

  private:
    static_assert(2 * sample_rate == 64);

    u64 unshifted(u64 position) const { return position + shift_ - (position + shift_ >= period_ ? period_ : 0); }
    /// The samples among the first `end` positions of the user's text.
    u64 count(u64 end) const {
        return end / sample_rate * per_32_ + count_ones(residues_ & low_mask(end % sample_rate));
    }

    u64 period_, shift_;
    u64 residues_ = 0, per_32_ = 0;
};

}  // namespace plcp_em::bwt
