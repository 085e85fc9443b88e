// The loops that all kernels share. `t_cpu` supplies popcount and pext.
// They are always inlined, so that each is compiled for the instruction set of its caller.
#pragma once

#include "lf/kernels.hpp"

namespace plcp_em::lf::loops {

/// Gives each rank in `side` a mark if one was set since the rank before it in `side`.
/// The addition does it: a mark outside `side` ripples up through the ones of ~side, and on into the next word.
[[gnu::always_inline]] inline u64 pass_marks_on(u64 marks, u64 side, u64& carry) {
    const u64 strays = marks & ~side;
    const u64 sum = ~side + strays + carry;
    carry = (strays | (~side & ~sum)) >> 63;
    return sum | marks;
}

/// Appends up to 64 bits of both planes at a time, with no branch.
class plane_appender {
  public:
    explicit plane_appender(mark_word* out) : out_(out) {}

    [[gnu::always_inline]] void append(mark_word bits, u64 count) {
        const pair value{bits.marks, bits.followed};
        const u64 shift = size_ % 64;
        open_ |= value << shift;
        std::memcpy(out_ + size_ / 64, &open_, sizeof open_);
        size_ += count;
        static constexpr pair kept[2] = {{~u64{0}, ~u64{0}}, {0, 0}};
        open_ = (open_ & kept[(shift + count) / 64]) | value >> 1 >> (63 - shift);
    }
    [[gnu::always_inline]] void finish() { std::memcpy(out_ + size_ / 64, &open_, sizeof open_); }

  private:
    using pair = u64 __attribute__((vector_size(16)));
    mark_word* out_;
    u64 size_ = 0;
    pair open_{0, 0};
};

template <class t_cpu>
[[gnu::always_inline]] inline loose_marks split_marks(const u64* sides, size_t ranks, const mark_word* in,
                                                      mark_word* left, mark_word* right) {
    plane_appender to_left(left), to_right(right);
    u64 left_carry = 0, right_carry = 0;
    const auto split = [&](size_t i, u64 valid, u64 count) __attribute__((always_inline)) {
        const u64 right_side = sides[i], left_side = ~right_side & valid;
        const u64 right_count = t_cpu::popcount(right_side);
        const mark_word word = in[i];
        to_left.append(t_cpu::extract({pass_marks_on(word.marks, left_side, left_carry), word.followed}, left_side),
                       count - right_count);
        to_right.append(t_cpu::extract({pass_marks_on(word.marks, right_side, right_carry), word.followed}, right_side),
                        right_count);
    };
    for (size_t i = 0; i < ranks / 64; ++i) split(i, ~u64{0}, 64);
    if (ranks % 64 != 0) split(ranks / 64, low_mask(ranks % 64), ranks % 64);
    to_left.finish();
    to_right.finish();
    return {left_carry != 0, right_carry != 0};
}

template <class t_cpu>
[[gnu::always_inline]] inline void count_before(span<const u64> words, u16* before) {
    u64 ones = 0;
#pragma GCC unroll 4
    for (const u64 word : words) {
        *before++ = static_cast<u16>(ones);
        ones += t_cpu::popcount(word);
    }
}

template <class t_cpu>
[[gnu::always_inline]] inline size_t split_walkers(const u64* sides, const u16* before, span<const walker> in,
                                                   walker* out) {
    const u64 base = before[0];
    walker *left = out, *right = out + in.size() - 1;
    walker on_left = 0;
    u64 goes_right = 1;
#pragma GCC unroll 2
    for (const walker w : in) {
        const u64 place = static_cast<u16>(w);
        const u64 up_to_place = sides[place / 64] << (~w % 64);
        const u64 ones = static_cast<u16>(before[place / 64] - base + t_cpu::popcount(up_to_place));
        goes_right = up_to_place >> 63;
        // A branch here could not be predicted, so both sides are stored, and the wrong one is overwritten later.
        *left = on_left = w - ones;
        *right = w - place + ones - 1;
        right -= goes_right;
        left += 1 - goes_right;
    }
    if (goes_right == 0) left[-1] = on_left;  // the last walker's two stores went to one slot
    return static_cast<size_t>(left - out);
}

template <class t_cpu>
[[gnu::always_inline]] inline u64 count_ones(span<const u64> words) {
    u64 ones = 0;
    for (const u64 word : words) ones += t_cpu::popcount(word);
    return ones;
}

/// Appends up to 64 bits at a time, with no branch.
class bit_appender {
  public:
    bit_appender(const insertion_state& state, u64* out) : out_(out), size_(state.bits), open_(state.word) {}

    [[gnu::always_inline]] void append(u64 value, u64 count) {
        const u64 shift = size_ % 64;
        open_ |= value << shift;
        out_[size_ / 64] = open_;
        size_ += count;
        open_ = (open_ & ((shift + count) / 64 - 1)) | value >> 1 >> (63 - shift);
    }
    [[gnu::always_inline]] size_t finish(insertion_state& state) const {
        state.word = open_;
        state.bits = size_ % 64;
        return size_ / 64;
    }

  private:
    u64* out_;
    u64 size_, open_;
};

}  // namespace plcp_em::lf::loops
