// The recurrence that only the true LCP array satisfies. If r' is the last rank before r with BWT[r'] = BWT[r], then
//
//   LCP[LF(r)] = 1 + min(LCP[r' + 1], ..., LCP[r]),
//
// and LCP[LF(r)] = 0 if there is no r'. By induction on the value, no other array does.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "format/packed_array.hpp"
#include "io/job.hpp"

namespace plcp_em::verify {

/// The product of (x - rank - y * value) over a set of pairs, modulo the prime 2^61 - 1.
/// For random x and y, two different sets of n pairs agree with a probability of at most n / (2^61 - 1).
class pair_product {
  public:
    static constexpr u64 prime = low_mask(61);

    pair_product(u64 x, u64 y) : x_(x % prime), y_(y % prime) {}
    void include(u64 rank, u64 value) { product_ = times(product_, x_ + 2 * prime - rank - times(y_, value)); }
    bool operator==(const pair_product& other) const { return product_ == other.product_; }

  private:
    static u64 times(u64 a, u64 b) {
        __extension__ const auto wide = static_cast<unsigned __int128>(a) * b;
        return ((static_cast<u64>(wide) & prime) + static_cast<u64>(wide >> 61)) % prime;
    }
    u64 x_, y_, product_ = 1;
};

/// Works out the right-hand sides, with plain counters for LF, for as many symbols as fit in RAM.
class recurrence {
  public:
    /// What each symbol costs, with its share of the stack.
    static constexpr u64 symbol_bytes = 128;

    /// Takes the `max_symbols` smallest symbols of `bwt` from `least` on.
    recurrence(io::job& job, const format::packed_array& bwt, u64 least, u64 max_symbols);

    /// The symbol that the next group starts from, if one is left.
    std::optional<u64> next_least() const { return next_least_; }
    /// Takes LCP[rank] and BWT[rank], for the ranks in order, and includes (LF(rank), right-hand side) in `out`.
    void feed(u64 rank, u64 value, u64 symbol, pair_product& out);

  private:
    struct symbol_state {
        u64 next_target = 0;  // LF of the next occurrence
        std::optional<u64> last_rank;
    };
    struct minimum {
        u64 rank, value;
    };

    symbol_state* find(u64 symbol);
    size_t first_minimum_after(u64 rank) const;
    void drop_unused_minima();

    std::map<u64, symbol_state> symbols_;
    std::map<u64, symbol_state>::iterator recent_ = symbols_.end();
    std::optional<u64> next_least_;
    std::vector<minimum> minima_;  // ranks whose value is below all later ones
};

}  // namespace plcp_em::verify
