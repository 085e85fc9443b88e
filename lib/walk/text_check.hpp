// Checks that a given text is the BWT's.
#pragma once

#include "walk/sampled_walk.hpp"

namespace plcp_em::walk {

/// A fingerprint of all (position, symbol) pairs, taken once from the walk and once from the text. It is the sum of
/// hash(walker) * hash(step) * hash(symbol), so that the walk can add up a run of one symbol before it multiplies.
class text_check {
  public:
    explicit text_check(workspace& work);

    /// For the sweep after this many steps.
    lf::digit_handlers handlers(u64 steps);
    /// Between sweeps.
    void describe(io::archive& saved);
    /// Scans the text after the walk. Throws an `input_error` if it is another.
    /// Returns the text for `pairs` comparisons: a copy in fewer bits, if that saves them scans.
    format::packed_array finish(u64 pairs);

  private:
    struct sum {
        u64 value = 0;
    };

    void fill_tables();
    /// Adds the workers' sums up in the first.
    u64& walked_sum();
    u64 walker_hash(u64 id) const { return mix(id + walker_seed_); }
    u64 step_hash(u64 steps) const { return mix(~steps + seed_) | 1; }
    u64 digit_hash(size_t pass, u64 digit) const { return mix((pass << 8 | digit) + mix(seed_)); }
    u64 symbol_hash(u64 symbol) const;
    /// The fingerprint of the walkers from `first` up to `end`, whose symbols start at `symbols`.
    template <class T>
    u64 hash_symbols(const T* symbols, u64 first, u64 end) const;
    /// The same, in the copy of the root that starts at `offset`. Its codes go to `packed`, unless that is null.
    u64 scan(u64 offset, u64 first, u64 end, io::sink* packed) const;
    bool packing_pays(u64 pairs) const;

    workspace* work_;
    walk_grid grid_;
    u64 seed_ = random_seed(), walker_seed_ = random_seed();
    lf::per_worker<sum> sums_;
    std::array<u64, 256> byte_hashes_{};
    std::array<u64, 2 * least_stride> step_hashes_{};
};

}  // namespace plcp_em::walk
