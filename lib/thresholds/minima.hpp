// For each symbol, the least LCP value since its last run.
#pragma once

#include <algorithm>
#include <vector>

#include "io/checkpoint/archive.hpp"

namespace plcp_em::thresholds {

struct minimum {
    u64 value, rank;  ///< The first rank that has it.
};

/// The symbols are ordered by when they were last seen. So the minima never fall along the list, and in a BWT the work
/// is nearly all at its end.
class open_minima {
  public:
    /// Starts a range behind a run of `symbol`, which has none open.
    void open(u8 symbol) { ranges_.push_back({{~u64{0}, 0}, symbol}); }

    /// Adds the next rank to all ranges.
    void lower(minimum next) {
        for (auto each = ranges_.rbegin(); each != ranges_.rend() && next.value < each->least.value; ++each)
            each->least = next;
    }

    /// Ends the range of `symbol`. All zeros if it has none.
    minimum close(u8 symbol) {
        const auto found =
            std::find_if(ranges_.rbegin(), ranges_.rend(), [=](const range& each) { return each.symbol == symbol; });
        if (found == ranges_.rend()) return {0, 0};
        const minimum least = found->least;
        ranges_.erase(std::next(found).base());
        return least;
    }

    void describe(io::archive& saved) {
        saved.list(ranges_, [&](range& each) { saved.numbers(each.least.value, each.least.rank, each.symbol); });
    }

  private:
    struct range {
        minimum least;
        u8 symbol;
    };
    std::vector<range> ranges_;
};

}  // namespace plcp_em::thresholds
