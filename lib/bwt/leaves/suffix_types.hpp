// The types of the suffixes of a string in RAM.
//
// A suffix is of *type S* if it is smaller than the next one, and of *type L* if not. The last is of type L. An *LMS
// suffix* is of type S and follows one of type L. About three in ten are, and at most every second.
#pragma once

#include <algorithm>
#include <array>

#include "io/job.hpp"

namespace plcp_em::bwt {

/// A leaf may take minutes, so every loop over it polls after so many turns.
constexpr size_t turns_per_poll = 256 * kib;

/// Calls `visit(first, end)` for the numbers below `count`, a stretch at a time.
template <class t_visit>
void for_each_stretch(io::job& job, size_t count, t_visit visit) {
    for (size_t first = 0; first < count; first += turns_per_poll) {
        visit(first, std::min(first + turns_per_poll, count));
        job.poll();
    }
}

template <class t_value>
void fill(io::job& job, span<t_value> values, t_value value = {}) {
    for_each_stretch(job, values.size(),
                     [&](size_t first, size_t end) { std::fill(&values[first], values.data() + end, value); });
}

/// Calls `visit(end, is_s, is_lms)` for 64 positions at a time, from right to left. Bit i of `is_s` is about position
/// `end` - 1 - i, and bit i of `is_lms` about the one behind that.
template <class t_symbol, class t_visit>
void for_each_type_word(io::job& job, span<const t_symbol> text, t_visit visit) {
    u64 next_is_s = 0;
    for (size_t end = text.size() - 1; end > 0;) {
        const size_t count = std::min<size_t>(end, 64);
        std::array<u8, 64> orders{};
        const auto compare = [&](const t_symbol* first, size_t size) {
            for (size_t i = 0; i < size; ++i)
                orders[64 - size + i] = static_cast<u8>((first[i] < first[i + 1]) + 2 * (first[i] == first[i + 1]));
        };
        count == 64 ? compare(&text[end - 64], 64) : compare(text.data(), count);  // a fixed size is vectorized
        u64 less = 0, equal = 0;
        for (size_t i = 0; i < 64; i += 8) {
            const u64 reversed = __builtin_bswap64(load_word(&orders[i]));
            less = less << 8 | low_bits_of_bytes(reversed);
            equal = equal << 8 | low_bits_of_bytes(reversed >> 1);
        }
        // A type runs through equal symbols as a carry runs through a sum.
        const u64 is_s = less | (equal & ~((less | equal) + less + next_is_s));
        visit(end, is_s, (is_s << 1 | next_is_s) & ~is_s & low_mask(count));
        next_is_s = is_s >> 63;
        if ((end -= count) % turns_per_poll < 64) job.poll();
    }
}

/// Calls `visit(position)` for each LMS suffix, from right to left.
template <class t_symbol, class t_visit>
void for_each_lms(io::job& job, span<const t_symbol> text, t_visit visit) {
    for_each_type_word(job, text, [&](size_t end, u64, u64 is_lms) {
        for (; is_lms != 0; is_lms &= is_lms - 1) visit(end - lowest_one(is_lms));
    });
}

}  // namespace plcp_em::bwt
