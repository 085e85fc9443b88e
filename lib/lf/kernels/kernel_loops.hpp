// The loops that all kernels share. `t_cpu` supplies popcount and a few other steps.
// They are always inlined, so that each is compiled for the instruction set of its caller.
#pragma once

#include <algorithm>
#include <utility>

#include "lf/kernels/kernels.hpp"

namespace plcp_em::lf::loops {

/// Before a split, each side's first rank in an interval needs a mark. The marked rank serves its own side. For the
/// other side the mark must travel to where the side next changes, and an addition does that: a mark generates a
/// carry, and the carry runs on for as long as the side stays the same.
class mark_spreader {
  public:
    /// Takes the next word. Only the bits of `valid` hold ranks.
    [[gnu::always_inline]] u64 spread(u64 marks, u64 node_bits, u64 valid) {
        const u64 changes = (node_bits ^ (2 * node_bits + last_side_)) & valid;
        last_side_ = node_bits >> 63;
        u64 sum = 0;
        const bool generated = __builtin_add_overflow(marks | ~changes, marks, &sum);
        carry_ = u64{generated} + u64{__builtin_add_overflow(sum, carry_, &sum)};
        return marks | (sum & changes);
    }

    /// A mark that is still travelling belongs to the side that the last rank is not on.
    [[gnu::always_inline]] loose_marks finish(const u64* node_bits, size_t ranks) const {
        const bool ends_right = (node_bits[(ranks - 1) / 64] >> (ranks - 1) % 64 & 1) != 0;
        return {carry_ != 0 && ends_right, carry_ != 0 && !ends_right};
    }

  private:
    u64 carry_ = 0, last_side_ = 0;
};

/// `t_splitter` appends the bits of a word to both sides. The padding of the last word goes left, as zeros.
template <class t_splitter>
[[gnu::always_inline]] inline loose_marks split_marks(const u64* node_bits, size_t ranks, const mark_word* in,
                                                      mark_word* left, mark_word* right) {
    t_splitter out(left, right);
    mark_spreader spreader;
    size_t i = 0;
    for (; i < (ranks - 1) / 64; ++i)
        out.split({spreader.spread(in[i].marks, node_bits[i], ~u64{0}), in[i].followed}, node_bits[i]);
    out.split({spreader.spread(in[i].marks, node_bits[i], low_mask(ranks - 64 * i)), in[i].followed}, node_bits[i]);
    out.finish();
    return spreader.finish(node_bits, ranks);
}

template <class t_cpu>
[[gnu::always_inline]] inline void count_before(const u64* node_bits, size_t words, u16* before) {
    u64 ones = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < words; ++i) {
        before[i] = static_cast<u16>(ones);
        ones += t_cpu::popcount(node_bits[i]);
    }
}

/// Moves walkers one at a time.
template <class t_cpu>
[[gnu::always_inline]] inline void split_walkers(const u64* node_bits, const u16* before, span<const walker> in,
                                                 walker*& left, walker*& right) {
    for (const walker w : in) {
        const u64 place = static_cast<u16>(w);
        const u64 up_to_place = node_bits[place / 64] << (~w % 64), goes_right = up_to_place >> 63;
        const u64 ones = before[place / 64] + t_cpu::popcount(up_to_place);
        // A branch here could not be predicted. So both sides get the walker, and only one of them moves on.
        *left = w - ones;
        *right = w - place + ones - 1;
        right += goes_right;
        left += 1 - goes_right;
    }
}

/// A binary search with no branch.
inline size_t run_at(const run_table& runs, u64 place) {
    size_t first = 0;
    for (size_t count = runs.runs; count > 1; count -= count / 2)
        first += count / 2 & -size_t{runs.lasts[first + count / 2 - 1] < place};
    return first;
}

/// For each set of a word's bytes, their bits.
inline constexpr auto byte_masks = [] {
    std::array<u64, 256> masks{};
    for (size_t set = 1; set < masks.size(); ++set) masks[set] = masks[set / 2] << 8 | set % 2 * 0xff;
    return masks;
}();

/// A word with a one at each of eight positions, given as bytes.
[[gnu::always_inline]] inline u64 ones_at(u64 positions) {
    u64 word = 0;
#pragma GCC unroll 8
    for (unsigned at = 0; at < 64; at += 8) word |= u64{1} << (positions >> at & 63);
    return word;
}

template <class t_cpu>
[[gnu::always_inline]] inline u64 count_ones(span<const u64> words) {
    u64 ones = 0;
    for (const u64 word : words) ones += t_cpu::popcount(word);
    return ones;
}

/// First notes the word of each one that is wanted, and the ones before that word; then selects within the words.
template <class t_cpu>
[[gnu::always_inline]] inline size_t select_every(span<const u64> words, u64 stride, u64& skipped, u32* found) {
    const u64 reciprocal = ceil_div(u64{1} << 32, stride), rounding = stride - 1 - skipped;
    u64 ones = 0, count = 0;
    for (size_t i = 0; i < words.size(); ++i) {
        const u64 twice = (i << 16 | ones) * 0x100000001;  // a word holds at most two
        std::memcpy(found + count, &twice, sizeof twice);
        ones += t_cpu::popcount(words[i]);
        count = (ones + rounding) * reciprocal >> 32;
    }
    u64 wanted = skipped;
    for (size_t i = 0; i < count; ++i, wanted += stride) {
        const size_t word = found[i] >> 16;
        found[i] = static_cast<u32>(64 * word + t_cpu::select(words[word], wanted - static_cast<u16>(found[i])));
    }
    skipped = wanted - ones;
    return count;
}

/// Appends up to 64 bits at a time, with no branch.
class bit_appender {
  public:
    bit_appender(const unary_state& state, u64* out) : out_(out), size_(state.bits), open_(state.word) {}

    [[gnu::always_inline]] void append(u64 value, u64 count) {
        const u64 shift = size_ % 64;
        open_ |= value << shift;
        out_[size_ / 64] = open_;
        size_ += count;
        open_ = (open_ & ((shift + count) / 64 - 1)) | value >> 1 >> (63 - shift);
    }
    [[gnu::always_inline]] size_t finish(unary_state& state) const {
        state.word = open_;
        state.bits = size_ % 64;
        return size_ / 64;
    }

  private:
    u64* out_;
    u64 size_, open_;
};

/// Eight values at a time. `t_cpu::ones_at` does what `ones_at` does.
template <class t_cpu>
[[gnu::always_inline]] inline size_t encode_unary(const_bytes values, unary_state& state, u64* out) {
    bit_appender appender(state, out);
    const auto encode = [&](u64 eight, u64 count) __attribute__((always_inline)) {
        // The multiplication sums up the zeros before each one, unless a value is too large for that.
        const u64 zeros = eight * 0x0101010101010101, length = (zeros >> 56) + count;
        if ((eight & 0xe0e0e0e0e0e0e0e0) == 0 && zeros >> 56 <= 56) {
            const u64 codes = t_cpu::ones_at(zeros + 0x0706050403020100);
            return appender.append(count == 8 ? codes : codes & low_mask(length), length);
        }
        for (; count > 0; --count, eight >>= 8) appender.append(u64{1} << (eight & 63), (eight & 63) + 1);
    };
    const u8* at = values.begin();
    for (; values.end() - at >= 32; at += 32) {
        if ((load_word(at) | load_word(at + 8) | load_word(at + 16) | load_word(at + 24)) == 0) {
            appender.append(low_mask(32), 32);
            continue;
        }
        for (size_t eight = 0; eight < 32; eight += 8) encode(load_word(at + eight), 8);
    }
    for (; values.end() - at >= 8; at += 8) encode(load_word(at), 8);
    if (const auto rest = static_cast<u64>(values.end() - at); rest > 0)
        encode(load_word(at) & low_mask(8 * rest), rest);
    return appender.finish(state);
}

}  // namespace plcp_em::lf::loops
