// Integer types and portable word arithmetic. Bit i of a sequence is bit i % 64 of word i / 64, as in sdsl.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && sizeof(std::size_t) == 8,
              "plcp-em needs a 64-bit little-endian machine");

namespace plcp_em {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using std::size_t;

constexpr u64 kib = u64{1} << 10;
constexpr u64 mib = u64{1} << 20;

constexpr u64 ceil_div(u64 a, u64 b) {
    return a / b + (a % b != 0 ? 1 : 0);
}

constexpr u64 round_up(u64 a, u64 unit) {
    return ceil_div(a, unit) * unit;
}

constexpr u64 words_for(u64 bits) {
    return ceil_div(bits, 64);
}

/// The bits needed to write `value`; 0 for 0.
constexpr unsigned bit_width(u64 value) {
    return value == 0 ? 0 : 64 - static_cast<unsigned>(__builtin_clzll(value));
}

/// The largest power of two that is at most `value`; 1 for 0.
constexpr u64 floor_pow2(u64 value) {
    return u64{1} << (bit_width(value | 1) - 1);
}

/// The least power of two that is at least `value`, which is not 0.
constexpr u64 ceil_pow2(u64 value) {
    return floor_pow2(2 * value - 1);
}

/// `count` ones, for a count from 0 to 64.
constexpr u64 low_mask(u64 count) {
    return count >= 64 ? ~u64{0} : (u64{1} << count) - 1;
}

/// The index of the lowest one of a word that is not 0.
constexpr unsigned lowest_one(u64 word) {
    return static_cast<unsigned>(__builtin_ctzll(word));
}

/// Byte i counts the ones in the bytes up to i.
constexpr u64 ones_up_to_bytes(u64 word) {
    word -= (word >> 1) & 0x5555555555555555;
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101;
}

/// Spelled out, since the builtin is a library call on baseline x86-64.
constexpr unsigned count_ones(u64 word) {
    return static_cast<unsigned>(ones_up_to_bytes(word) >> 56);
}

/// The index of the one that has `skipped` ones below it. It has no branch, since none could be predicted.
constexpr unsigned select_one(u64 word, u64 skipped) {
    constexpr u64 low_bits = 0x0101010101010101, top_bits = low_bits << 7;
    const auto first_above = [](u64 rising_bytes, u64 limit) {
        return lowest_one(~((limit * low_bits | top_bits) - rising_bytes) & top_bits) / 8;
    };
    const u64 sums = ones_up_to_bytes(word);
    const unsigned shift = 8 * first_above(sums, skipped);
    const u64 bit_in_each_byte =
        ((((word >> shift & 255) * low_bits & 0x8040201008040201) + ~top_bits) & top_bits) >> 7;
    return shift + first_above(bit_in_each_byte * low_bits, skipped - (sums << 8 >> shift & 255));
}

/// Bit i tells whether byte i of `word` is not 0.
constexpr u64 nonzero_bytes(u64 word) {
    constexpr u64 low_bits = 0x7f7f7f7f7f7f7f7f;
    return ((((word & low_bits) + low_bits) | word) & ~low_bits) * 0x0002040810204081 >> 56;
}

/// Bit i is the lowest bit of byte i of `word`.
constexpr u64 low_bits_of_bytes(u64 word) {
    return (word & 0x0101010101010101) * 0x0102040810204080 >> 56;
}

/// `mix`, for a word or a vector of words.
template <class t_words>
[[gnu::always_inline]] constexpr void mix_in_place(t_words& x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    x ^= x >> 31;
}

/// A bijection whose output looks random (the finalizer of SplitMix64).
constexpr u64 mix(u64 x) {
    mix_in_place(x);
    return x;
}

/// Tells multiples of a number that is not 0 with a multiplication (Granlund and Montgomery 1994, section 9).
class divisor {
  public:
    explicit constexpr divisor(u64 value) : twos_(lowest_one(value)), inverse_(value >> twos_), most_(~u64{0} / value) {
        for (int i = 0; i < 5; ++i) inverse_ *= 2 - (value >> twos_) * inverse_;  // each step doubles the right bits
    }
    constexpr bool divides(u64 number) const {
        const u64 product = number * inverse_;
        return (product >> twos_ | product << (-twos_ % 64)) <= most_;
    }

  private:
    u64 twos_, inverse_, most_;
};

namespace io {
/// Of the most symbols that any input may have. Messages spell it out.
constexpr unsigned max_symbol_bits = 44;
constexpr u64 max_symbols = u64{1} << max_symbol_bits;
}  // namespace io

/// A part of an amount of RAM.
struct fraction {
    u64 numerator, denominator;

    constexpr u64 of(u64 whole) const { return whole / denominator * numerator; }
};

inline u64 load_word(const u8* at) {
    u64 word = 0;
    std::memcpy(&word, at, sizeof word);
    return word;
}

inline void store_word(u8* at, u64 word) {
    std::memcpy(at, &word, sizeof word);
}

/// The 64 bits from `bit` on. Touches nine bytes.
inline u64 load_bits(const u8* data, u64 bit) {
    const u8* at = data + bit / 8;
    return load_word(at) >> (bit % 8) | u64{at[8]} << 1 << (63 - bit % 8);
}

}  // namespace plcp_em
