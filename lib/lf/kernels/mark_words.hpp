// Copying bits of both planes at once.
#pragma once

#include "lf/kernels/kernels.hpp"

namespace plcp_em::lf {

/// A `mark_word` in a vector register.
using plane_pair = u64 __attribute__((vector_size(sizeof(mark_word))));

inline plane_pair load_pair(const mark_word* at) {
    plane_pair both;
    std::memcpy(&both, at, sizeof both);
    return both;
}

/// Copies `count` bits of both planes behind the `to_bit` that `to` holds, and clears the rest of the last word.
/// May load one more word. Returns 0 unless it has copied a mark.
inline u64 append_bits(mark_word* to, size_t to_bit, const mark_word* from, size_t from_bit, size_t count) {
    const auto load_shifted = [](const mark_word* at, u64 shift) {
        return load_pair(at) >> shift | load_pair(at + 1) << 1 << (63 - shift);
    };
    to += to_bit / 64;
    const size_t offset = to_bit % 64, last = (offset + count - 1) / 64;
    plane_pair held = load_pair(to) & low_mask(offset), any{};
    plane_pair next = load_shifted(from + from_bit / 64, from_bit % 64) << offset;
    from_bit += 64 - offset;
    from += from_bit / 64;
    for (size_t i = 0; i < last; ++i) {
        any |= next;
        held |= next;
        std::memcpy(to + i, &held, sizeof held);
        held = plane_pair{};
        next = load_shifted(from + i, from_bit % 64);
    }
    next &= ~u64{0} >> (63 - (offset + count - 1) % 64);
    held |= next;
    std::memcpy(to + last, &held, sizeof held);
    return (any | next)[0];
}

}  // namespace plcp_em::lf
