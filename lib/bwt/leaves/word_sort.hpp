// A radix sort of words in RAM, from the highest digit down, that needs little room beside them.
#pragma once

#include "io/bits.hpp"
#include "io/job_fwd.hpp"
#include "io/span.hpp"

namespace plcp_em::bwt {

/// More spare words than this are of no use.
constexpr size_t most_spare_words = 16 * kib;

/// Takes fewer than 2^32 words. Sorts by all but the lowest `value_bits`. Words that agree in those keys end in any
/// order.
void sort_words(io::job& job, span<u64> words, unsigned value_bits, span<u64> spare);

}  // namespace plcp_em::bwt
