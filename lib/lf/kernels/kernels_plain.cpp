// The kernels in plain C++. They define what all others must do, and finish what is too short for a vector.
#include <array>

#include "lf/kernels/kernel_loops.hpp"
#include "lf/kernels/mark_words.hpp"

namespace plcp_em::lf {
namespace {

/// By mask and then value: the value's bits outside the mask, and above them a byte of those inside it.
using byte_table = std::array<std::array<u16, 256>, 256>;

const byte_table& split_bytes() {
    static byte_table table{};
    [[maybe_unused]] static const bool is_filled = [] {
        for (size_t mask = 0; mask < 256; ++mask) {
            std::array<u16, 8> of_bit{};
            for (size_t bit = 0, lefts = 0, rights = 8; bit < 8; ++bit)
                of_bit[bit] = static_cast<u16>(1U << ((mask >> bit & 1) != 0 ? rights++ : lefts++));
            for (size_t value = 1; value < 256; ++value)
                table[mask][value] = table[mask][value & (value - 1)] | of_bit[lowest_one(value)];
        }
        return true;
    }();
    return table;
}

struct plain_cpu {
    static u64 popcount(u64 word) { return count_ones(word); }
    static u64 select(u64 word, u64 skipped) { return select_one(word, skipped); }
    static u64 ones_at(u64 positions) { return loops::ones_at(positions); }
};

/// One side of a split.
class plane_writer {
  public:
    explicit plane_writer(mark_word* out) : out_(out) {}

    [[gnu::always_inline]] void append(plane_pair bits, u64 count) {
        const u64 shift = size_ % 64;
        open_ |= bits << shift;
        finish();
        size_ += count;
        open_ = (open_ & ((shift + count) / 64 - 1)) | bits >> 1 >> (63 - shift);
    }
    [[gnu::always_inline]] void finish() const { std::memcpy(out_ + size_ / 64, &open_, sizeof open_); }

  private:
    mark_word* out_;
    u64 size_ = 0;
    plane_pair open_{};
};

/// Gathering bits by table is slow, so it is skipped for the many words that need none.
class plane_splitter {
  public:
    plane_splitter(mark_word* left, mark_word* right) : left_(left), right_(right) {}

    [[gnu::always_inline]] void split(mark_word word, u64 node_bits) {
        if (node_bits == 0) return left_.append(plane_pair{word.marks, word.followed}, 64);
        if (node_bits == ~u64{0}) return right_.append(plane_pair{word.marks, word.followed}, 64);
        const u64 ends = ones_up_to_bytes(node_bits), rights = ends >> 56;
        sides marks{}, followed{};
        if ((word.marks | word.followed) != 0) {
            marks = gather(word.marks, node_bits, ends);
            followed = word.followed == word.marks ? marks : gather(word.followed, node_bits, ends);
        }
        left_.append(plane_pair{marks.left, followed.left}, 64 - rights);
        right_.append(plane_pair{marks.right, followed.right}, rights);
    }
    void finish() const {
        left_.finish();
        right_.finish();
    }

  private:
    struct sides {
        u64 left, right;
    };

    /// Byte i of `ends` counts the node bits that are set in the bytes up to i.
    [[gnu::always_inline]] sides gather(u64 plane, u64 node_bits, u64 ends) const {
        sides bits{};
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8) {
            const u64 both = (*table_)[node_bits >> at & 255][plane >> at & 255], rights = ends << 8 >> at & 63;
            bits.left |= (both & 255) << (at - rights);
            bits.right |= both >> 8 << rights;
        }
        return bits;
    }

    const byte_table* table_ = &split_bytes();
    plane_writer left_, right_;
};

size_t split_walkers(const u64* node_bits, const u16* before, span<walker> walkers, walker* right) {
    walker* left = walkers.data();
    loops::split_walkers<plain_cpu>(node_bits, before, walkers, left, right);
    return static_cast<size_t>(left - walkers.data());
}

size_t list_runs(const_bytes symbols, size_t most, u16* lasts) {
    size_t count = 0;
    for (size_t i = 0; i < symbols.size() && count <= most; ++i) {
        if (i + 1 == symbols.size() || symbols[i] != symbols[i + 1]) lasts[count++] = static_cast<u16>(i);
    }
    return count;
}

void merge_walkers(const run_table& runs, span<const walker> walkers, walker** ends) {
    for (const walker w : walkers) {
        const size_t run = loops::run_at(runs, place_of(w));
        *ends[runs.leaves[run]]++ = w - runs.others[run];
    }
}

/// The byte that goes on with the last bit of `before`.
u8 continuation(u8 before) {
    return before < 128 ? 0 : 255;
}

size_t squeeze(span<const u64> words, u8* map, u8* kept) {
    const const_bytes in = as_bytes(words);
    std::fill_n(map, words.size(), 0);
    size_t count = 0;
    for (size_t i = 0; i < in.size(); ++i) {
        if (i > 0 && in[i] == continuation(in[i - 1])) continue;
        map[i / 8] |= static_cast<u8>(1U << i % 8);
        kept[count++] = in[i];
    }
    return count;
}

size_t unsqueeze(const u8* map, const u8* kept, span<u64> words) {
    const bytes out = as_bytes(words);
    const u8* next = kept;
    for (size_t i = 0; i < out.size(); ++i) out[i] = (map[i / 8] >> i % 8 & 1) != 0 ? *next++ : continuation(next[-1]);
    return static_cast<size_t>(next - kept);
}

size_t store_walkers(span<const walker> in, u64 before, walker_format format, u8* out) {
    size_t count = 0;
    for (; count < in.size(); ++count, out += format.bytes) {
        const u64 gap = place_of(in[count]) - std::exchange(before, place_of(in[count]));
        if (gap >= format.gap_mask()) break;
        store_word(out, id_of(in[count]) << format.gap_bits | gap);
    }
    return count;
}

size_t load_walkers(const u8* in, size_t count, u64 before, u64 end_place, walker_format format, walker* out) {
    const u64 gap_mask = format.gap_mask(), record_mask = format.record_mask();
    for (size_t i = 0; i < count; ++i, in += format.bytes) {
        const u64 record = load_word(in) & record_mask, gap = record & gap_mask;
        before += gap;
        if (gap == gap_mask || before >= end_place) return i;
        out[i] = make_walker(record >> format.gap_bits, before);
    }
    return count;
}

byte_counts count_symbols(const_bytes symbols, u8* /*spare*/) {
    // Several tables, since a BWT's runs would make each increment wait for the one before.
    std::array<std::array<u16, 256>, 8> partial{};
    size_t i = 0;
    for (; i + 8 <= symbols.size(); i += 8) {
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; ++j) ++partial[j][symbols[i + j]];
    }
    for (; i < symbols.size(); ++i) ++partial[0][symbols[i]];
    byte_counts counts{};
    for (const auto& table : partial) {
        for (size_t symbol = 0; symbol < 256; ++symbol) counts[symbol] += table[symbol];
    }
    return counts;
}

void map_symbols(const_bytes symbols, const byte_map& map, u8* out) {
#pragma GCC unroll 8
    for (const u8 symbol : symbols) *out++ = map[symbol];
}

void split_symbols(const_bytes symbols, u8 threshold, u64* node_bits, u8* left, u8* right) {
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
        node_bits[first / 64] = word;
    }
}

u64 hash_walkers(span<const walker> walkers, u64 seed) {
    u64 sum = 0;
    for (const walker w : walkers) sum += mix(id_of(w) + seed);
    return sum;
}

void or_plane(span<const u64> plane, u8 value, u8* out) {
    const u64 values = value * u64{0x0101010101010101};
    for (size_t i = 0; i < plane.size(); ++i) {
        if (plane[i] == 0) continue;
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8) {
            u8* eight = out + 64 * i + at;
            store_word(eight, load_word(eight) | (loops::byte_masks[plane[i] >> at & 255] & values));
        }
    }
}

}  // namespace

const kernels* plain_kernels() {
    static constexpr kernels table{"plain",
                                   count_symbols,
                                   map_symbols,
                                   split_symbols,
                                   loops::split_marks<plane_splitter>,
                                   loops::count_before<plain_cpu>,
                                   split_walkers,
                                   list_runs,
                                   merge_walkers,
                                   store_walkers,
                                   load_walkers,
                                   squeeze,
                                   unsqueeze,
                                   loops::count_ones<plain_cpu>,
                                   loops::select_every<plain_cpu>,
                                   hash_walkers,
                                   or_plane,
                                   loops::encode_unary<plain_cpu>};
    return &table;
}

}  // namespace plcp_em::lf
