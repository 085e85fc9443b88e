// The kernels in plain C++, for CPUs whose pext is slow or absent.
#include <array>

#include "lf/kernels/kernel_loops.hpp"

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

/// How a set of a word's bytes moves to the low end: in three steps, by one, two and four bytes.
struct byte_moves {
    std::array<u64, 3> moving;
    u64 count;
};

constexpr auto moves_of_set = [] {
    std::array<byte_moves, 256> table{};
    for (size_t set = 0; set < table.size(); ++set) {
        for (u64 byte = 0; byte < 8; ++byte) {
            if ((set >> byte & 1) == 0) continue;
            const u64 distance = byte - table[set].count++;
            for (size_t step = 0; step < 3; ++step) {
                table[set].moving[step] |= (distance >> step & 1) * 0xff << 8 * (byte - (distance & low_mask(step)));
            }
        }
    }
    return table;
}();

struct portable_cpu {
    static u64 count_bytes(u64 set) { return moves_of_set[set].count; }
    static u64 extract_bytes(u64 word, u64 set) {
        word &= loops::byte_masks[set];
        for (size_t step = 0; step < 3; ++step) {
            const u64 moving = word & moves_of_set[set].moving[step];
            word = (word ^ moving) | moving >> (8U << step);
        }
        return word;
    }
    static u64 deposit_bytes(u64 word, u64 set) {
        for (size_t step = 3; step-- > 0;) word ^= (word ^ word << (8U << step)) & moves_of_set[set].moving[step];
        return word & loops::byte_masks[set];
    }
    static u64 popcount(u64 word) { return count_ones(word); }
    static u64 select(u64 word, u64 skipped) { return select_one(word, skipped); }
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

    [[gnu::always_inline]] void split(mark_word word, u64 node_bits) {
        const u64 ends = ones_up_to_bytes(node_bits);
        left_.append(*table_, word, ~node_bits, 0x4038302820181008 - ends);
        right_.append(*table_, word, node_bits, ends);
    }
    void finish() const {}

  private:
    const byte_table* table_ = &extracted_bytes();
    plane_writer left_, right_;
};

size_t split_walkers(const u64* node_bits, u16* before, span<walker> walkers, walker* right) {
    loops::count_before<portable_cpu>(node_bits, walkers, before);
    walker* left = walkers.data();
    loops::split_walkers<portable_cpu>(node_bits, before, walkers, left, right);
    return static_cast<size_t>(left - walkers.data());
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

const kernels& portable_kernels() {
    static constexpr kernels table{"portable",
                                   count_symbols,
                                   map_symbols,
                                   split_symbols,
                                   loops::split_marks<plane_splitter>,
                                   split_walkers,
                                   store_walkers,
                                   load_walkers,
                                   loops::squeeze<portable_cpu>,
                                   loops::unsqueeze<portable_cpu>,
                                   loops::count_ones<portable_cpu>,
                                   loops::select_every<portable_cpu>,
                                   hash_walkers,
                                   or_plane,
                                   loops::encode_unary<portable_cpu>};
    return table;
}

}  // namespace plcp_em::lf
