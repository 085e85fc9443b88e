// The kernels in plain C++, for CPUs whose pext is slow or absent.
#include <array>

#include "lf/kernel_loops.hpp"

namespace plcp_em::lf {
namespace {

/// pext on bytes, by mask and then value.
using byte_table = std::array<std::array<u8, 256>, 256>;

const byte_table& extracted_bytes() {
    static const byte_table table = [] {
        byte_table made{};
        for (size_t mask = 1; mask < 256; ++mask) {
            for (size_t value = 0; value < 256; ++value) {
                const size_t lowest = value >> lowest_one(mask) & 1;
                made[mask][value] = static_cast<u8>(size_t{made[mask & (mask - 1)][value]} << 1 | lowest);
            }
        }
        return made;
    }();
    return table;
}

struct portable_cpu {
    static u64 popcount(u64 word) { return count_ones(word); }

    static mark_word extract(mark_word word, u64 mask) {
        const byte_table& table = extracted_bytes();
        u64 counts = mask - (mask >> 1 & 0x5555555555555555);
        counts = (counts & 0x3333333333333333) + (counts >> 2 & 0x3333333333333333);
        const u64 starts = ((counts + (counts >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010100;
        mark_word result{0, 0};
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8) {
            const auto& row = table[mask >> at & 255];
            result.marks |= u64{row[word.marks >> at & 255]} << (starts >> at & 63);
            result.followed |= u64{row[word.followed >> at & 255]} << (starts >> at & 63);
        }
        return result;
    }
};

void split_symbols(const_bytes symbols, u8 threshold, u64* sides, u8* left, u8* right) {
    for (size_t first = 0; first < symbols.size(); first += 64) {
        u64 word = 0;
        for (size_t i = 0; i < std::min<size_t>(64, symbols.size() - first); ++i) {
            const u8 symbol = symbols[first + i];
            const u64 goes_right = symbol >= threshold ? 1 : 0;
            *left = *right = symbol;
            left += 1 - goes_right;
            right += goes_right;
            word |= goes_right << i;
        }
        sides[first / 64] = word;
    }
}

/// Inserts one zero at a time: over all rounds there are only n of them.
size_t insert_zeros(const_bytes unary_words, const u64* active, insertion_state& state, u64* out) {
    loops::bit_appender appender(state, out);
    for (size_t at = 0; at < unary_words.size(); at += 8) {
        const u64 word = load_word(&unary_words[at]);
        const u64 entries = count_ones(word);
        u64 copied = 0, ones = word;
        u64 chosen = load_bits(reinterpret_cast<const u8*>(active), state.entries) & low_mask(entries);
        for (; chosen != 0; chosen >>= 1, ones &= ones - 1) {
            if (chosen % 2 == 0) continue;
            const u64 end = lowest_one(ones);
            appender.append((word & low_mask(end)) >> copied, end - copied + 1);
            copied = end;
        }
        appender.append(word >> copied, 64 - copied);
        state.entries += entries;
    }
    return appender.finish(state);
}

}  // namespace

const kernels& portable_kernels() {
    static constexpr kernels table{"portable",
                                   split_symbols,
                                   loops::split_marks<portable_cpu>,
                                   loops::count_before<portable_cpu>,
                                   loops::split_walkers<portable_cpu>,
                                   loops::count_ones<portable_cpu>,
                                   insert_zeros};
    return table;
}

}  // namespace plcp_em::lf
