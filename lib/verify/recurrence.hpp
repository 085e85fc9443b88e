// The recurrence that only the true LCP array satisfies. If r' is the last rank before r with BWT[r'] = BWT[r], then
//
//   LCP[LF(r)] = 1 + min(LCP[r' + 1], ..., LCP[r]),
//
// and LCP[LF(r)] = 0 if there is no r'. By induction on the value, no other array does.
//
// Each side is taken as the coefficients of a polynomial, with the rank as the exponent, at a random point modulo a
// prime. Two different arrays of n values agree there with a probability of at most n / prime. A block's share of a
// polynomial can be summed without knowing where it starts, so all workers take part.
#pragma once

#include "verify/symbol_group.hpp"
#include "walk/to_rank/rows.hpp"

namespace plcp_em::verify {

constexpr u64 prime = low_mask(61);

/// Works out the right-hand sides for one group of symbols.
class recurrence {
  public:
    /// What each symbol of the group costs, with its share of the stack.
    static constexpr u64 symbol_bytes = 128;

    struct sums {
        u64 stored = 0;   ///< Of all left-hand sides.
        u64 implied = 0;  ///< Of the group's right-hand sides.
        u64 largest = 0;  ///< Value.
    };

    recurrence(walk::workspace& work, const symbol_group& symbols, u64 point);
    ~recurrence();

    /// It takes the LCP array.
    walk::row_receiver receiver();
    const sums& result() const { return sums_; }

  private:
    class block_summary;

    static constexpr u64 unseen = ~u64{0};
    struct symbol_state {
        u64 power;  // of the point, to LF of the next occurrence
        u64 last_rank;
    };
    struct minimum {
        u64 rank, value;
    };

    void begin(size_t slots, io::key_range ranks);
    void fetch(block_summary& to, const lf::block& at);
    /// Adds a block, with the right-hand sides of its symbols' first occurrences.
    void join(const block_summary& block, const lf::block& at, span<const u64> values);
    size_t first_minimum_after(u64 rank) const;
    void push(minimum next);

    walk::workspace* work_;
    const symbol_group* symbols_;
    u64 point_, rank_power_ = 1;
    std::vector<symbol_state> states_;
    std::vector<minimum> minima_;  // ranks whose value is below all later ones
    sums sums_;

    // During a merge:
    io::buffer<u64> powers_;
    std::optional<format::array_reader> bwt_;
    std::vector<std::unique_ptr<block_summary>> slots_;
};

}  // namespace plcp_em::verify
