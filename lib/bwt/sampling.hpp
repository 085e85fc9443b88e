// The positions of a `text_view` whose ranks are kept.
#pragma once

#include <algorithm>

#include "bwt/text.hpp"
#include "bwt/transform.hpp"

namespace plcp_em::bwt {

/// In the user's text every 32nd position is sampled. When that text is a power, each copy of the root adds its own
/// residue modulo 32 to the root's samples. The samples of the view are numbered from left to right: their slots.
class sampling {
  public:
    /// With no copies, nothing is sampled.
    sampling(const text_view& view, u64 copies) : period_(view.size), shift_(view.shift) {
        for (u64 copy = 0; copy < std::min(copies, sample_rate); ++copy) {
            residues_ |= u64{1} << (sample_rate - copy * period_ % sample_rate) % sample_rate;
        }
        per_32_ = count_ones(residues_);
    }

    /// The samples among 32 positions.
    u64 per_32() const { return per_32_; }
    bool has(u64 position) const { return (residues_ >> unshifted(position) % sample_rate & 1) != 0; }

    /// The samples before `position`, which may be the view's size.
    u64 slot(u64 position) const {
        const u64 end = position + shift_;
        return (end <= period_ ? count(end) : count(period_) + count(end - period_)) - count(shift_);
    }

    /// The first sample from `position` on.
    u64 next(u64 position) const {
        const u64 from = unshifted(position);
        const u64 distance = lowest_one((residues_ << sample_rate | residues_) >> from % sample_rate);
        return position + std::min(distance, period_ - from);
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
