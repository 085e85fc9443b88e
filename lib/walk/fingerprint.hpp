// Fingerprints of sets of pairs, for comparing two sets that arrive in different orders.
#pragma once

#include <atomic>

#include "io/checkpoint/archive.hpp"
#include "io/random_seed.hpp"

namespace plcp_em::walk {

/// Adds up hashes of the pairs of one set, and subtracts those of the other. It is keyed anew on every run, so two sets
/// that differ go unnoticed with a probability of about 2^-64.
class set_difference {
  public:
    u64 hash(u64 a, u64 b) const { return mix(mix(a + seed_) + b); }
    void add(u64 hashes) { sum_ += hashes; }
    void subtract(u64 hashes) { sum_ -= hashes; }
    bool empty() const { return sum_ == 0; }
    void describe(io::archive& saved) { saved.numbers(seed_, sum_); }

  private:
    u64 seed_ = random_seed();
    alignas(128) std::atomic<u64> sum_{0};
};

}  // namespace plcp_em::walk
