// Lets a parser pass over ordinary bytes, 16 at a time, on any CPU.
#pragma once

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::format {

using sixteen_bytes = u8 __attribute__((vector_size(16)));

/// How many bytes at the front pass `test`, which takes and returns vectors. The last 15 may be left uncounted.
template <class t_test>
size_t count_leading(const_bytes data, t_test test) {
    size_t count = 0;
    for (sixteen_bytes some; count + sizeof some <= data.size(); count += sizeof some) {
        std::memcpy(&some, &data[count], sizeof some);
        const auto failed = ~test(some);
        const u64 low = load_word(reinterpret_cast<const u8*>(&failed)),
                  high = load_word(reinterpret_cast<const u8*>(&failed) + 8);
        if ((low | high) != 0) return count + (low != 0 ? lowest_one(low) : 64 + lowest_one(high)) / 8;
    }
    return count;
}

}  // namespace plcp_em::format
