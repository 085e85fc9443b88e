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
    static u64 ones_at(u64 positions) {
        u64 word = 0;
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8) word |= u64{1} << (positions >> at & 63);
        return word;
    }
};

/// One side of a split.
class plane_writer {
  public:
    explicit plane_writer(mark_word* out) : out_(out) {}

    /// Appends the bits of `word` that lie in `mask`. Byte i of `ends` counts those in the bytes up to i.
    [[gnu::always_inline]] void append(const byte_table& table, mark_word word, u64 mask, u64 ends) {
        mark_word bits{0, 0};
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8) {
            const auto& row = table[mask >> at & 255];
            bits.marks |= u64{row[word.marks >> at & 255]} << (ends << 8 >> at & 63);
            bits.followed |= u64{row[word.followed >> at & 255]} << (ends << 8 >> at & 63);
        }
        const u64 shift = size_ % 64;
        mark_word* at = out_ + size_ / 64;
        at[0] = {(at[0].marks & low_mask(shift)) | bits.marks << shift,
                 (at[0].followed & low_mask(shift)) | bits.followed << shift};
        at[1] = {bits.marks >> 1 >> (63 - shift), bits.followed >> 1 >> (63 - shift)};
        size_ += ends >> 56;
    }

  private:
    mark_word* out_;
    u64 size_ = 0;
};

class plane_splitter {
  public:
    plane_splitter(mark_word* left, mark_word* right) : left_(left), right_(right) {}

    [[gnu::always_inline]] void split(mark_word word, u64 sides) {
        u64 counts = sides - (sides >> 1 & 0x5555555555555555);
        counts = (counts & 0x3333333333333333) + (counts >> 2 & 0x3333333333333333);
        const u64 ends = ((counts + (counts >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101;
        left_.append(*table_, word, ~sides, 0x4038302820181008 - ends);
        right_.append(*table_, word, sides, ends);
    }
    void finish() const {}

  private:
    const byte_table* table_ = &extracted_bytes();
    plane_writer left_, right_;
};

size_t split_walkers(const u64* sides, u16* before, span<const walker> in, walker* out) {
    loops::count_before<portable_cpu>(sides, in, before);
    walker *left = out, *right = out + in.size();
    loops::split_walkers<portable_cpu>(sides, before, in, left, right);
    return static_cast<size_t>(left - out);
}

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
size_t insert_zeros(const_bytes unary_words, const u64* active, unary_state& state, u64* out) {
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
                                   loops::split_marks<plane_splitter>,

                                   split_walkers,
                                   loops::count_ones<portable_cpu>,
                                   insert_zeros,
                                   loops::encode_unary<portable_cpu>};
    return table;
}

}  // namespace plcp_em::lf
