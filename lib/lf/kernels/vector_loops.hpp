// The kernels that need a byte shuffle, for vectors of any width. Define VECTOR_CPU, the attribute that allows the
// instructions, before this is included. Beside what kernel_loops.hpp asks for, `t_cpu` supplies:
//
//   vector                       signed bytes, 16 or 32 of them
//   shorts                       the same width, in lanes of 16 bits
//   top_bits(vector)             the highest bit of each byte
//   shuffle(table, indexes)      for 16 bytes, and for a vector within each 16 bytes; a negative index gives 0
//   repeat(sixteen_bytes)        as a vector
//   interleave_low, _high        the bytes of one half of two `sixteen_bytes`, by turns
#pragma once

#include "lf/kernels/kernel_loops.hpp"

#define VECTOR_STEP [[gnu::always_inline]] VECTOR_CPU inline

namespace plcp_em::lf::loops {

using sixteen_bytes = signed char __attribute__((vector_size(16)));
using two_words = u64 __attribute__((vector_size(16)));

/// For each set of a word's bytes, the indexes of a shuffle. Loading 16 bytes takes the next entry along.
using shuffle_table = std::array<u64, 257>;

/// Moves those bytes to the front.
inline constexpr shuffle_table compress_orders = [] {
    shuffle_table orders{};
    for (size_t set = 0; set < 256; ++set) {
        for (u64 byte = 8; byte-- > 0;) {
            if ((set >> byte & 1) != 0) orders[set] = orders[set] << 8 | byte;
        }
    }
    return orders;
}();

/// Unsqueezes a word from *couples*: each kept byte, with the byte that continues the one before it in front.
inline constexpr shuffle_table expand_orders = [] {
    shuffle_table orders{};
    for (size_t set = 0; set < 256; ++set) {
        for (u64 byte = 0, kept = 0; byte < 8; kept += set >> byte++ & 1)
            orders[set] |= (2 * kept + (set >> byte & 1)) << 8 * byte;
    }
    return orders;
}();

template <class t_cpu>
struct vector_kernels {
    using vector = typename t_cpu::vector;
    static constexpr size_t width = sizeof(vector);

    template <class t_vector, class T>
    VECTOR_STEP static t_vector load(const T* at) {
        t_vector loaded;
        std::memcpy(&loaded, at, sizeof loaded);
        return loaded;
    }

    VECTOR_STEP static vector all(u8 value) { return vector{} + static_cast<signed char>(value); }

    /// Writes the first eight bytes of a shuffle.
    VECTOR_STEP static void shuffle_word(sixteen_bytes in, const u64& order, u8* out) {
        const sixteen_bytes shuffled = t_cpu::shuffle(in, load<sixteen_bytes>(&order));
        std::memcpy(out, &shuffled, sizeof(u64));
    }

    /// Appends those of 64 bytes that are in `set`, with slack.
    VECTOR_STEP static void compress(const u8* in, u64 set, u8*& out) {
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8) {
            const u64 eight = set >> at & 255;
            shuffle_word(sixteen_bytes(two_words{load_word(in + at), 0}), compress_orders[eight], out);
            out += t_cpu::popcount(eight);
        }
    }

    /// The top bits of `test(offset)`, for 64 bytes.
    template <class t_test>
    VECTOR_STEP static u64 set_of(t_test test) {
        u64 set = 0;
#pragma GCC unroll 4
        for (size_t at = 0; at < 64; at += width) set |= t_cpu::top_bits(test(at)) << at;
        return set;
    }

    /// The four most frequent among some probes, and 0 for lack of others.
    static std::array<u8, 4> guess_frequent(const_bytes symbols) {
        std::array<u8, 256> hits{};
        for (size_t probe = 0; probe < 64; ++probe) ++hits[symbols[symbols.size() / 64 * probe]];
        std::array<u8, 4> best{};
        for (u8& each : best)
            hits[each = static_cast<u8>(std::max_element(hits.begin(), hits.end()) - hits.begin())] = 0;
        return best;
    }

    /// A block of a BWT is mostly a few symbols. Those are counted in vectors, and the others one by one.
    VECTOR_CPU static byte_counts count_symbols(const_bytes symbols, u8* spare) {
        if (symbols.size() < 256) return plain_kernels()->count_symbols(symbols, spare);
        const std::array<u8, 4> frequent = guess_frequent(symbols);
        std::array<u32, 4> totals{};
        u8* rest = spare;
        const u8* in = symbols.begin();
        while (symbols.end() - in >= 64) {
            vector sums[4]{};
            const u8* const end = in + std::min<size_t>(static_cast<size_t>(symbols.end() - in) / 64 * 64, 124 * width);
            for (; in != end; in += 64) {
                const u64 others = ~set_of([&](size_t at) VECTOR_CPU {
                    vector any{};
#pragma GCC unroll 4
                    for (size_t i = 0; i < 4; ++i) {
                        const vector equal = load<vector>(in + at) == all(frequent[i]);
                        sums[i] -= equal;
                        any |= equal;
                    }
                    return any;
                });
                if (others != 0) compress(in, others, rest);
            }
            for (size_t i = 0; i < 4; ++i) {
                const auto lanes = load<std::array<u8, width>>(&sums[i]);
                for (const u8 lane : lanes) totals[i] += lane;
            }
        }
        byte_counts counts = plain_kernels()->count_symbols({spare, static_cast<size_t>(rest - spare)}, nullptr);
        for (size_t i = 0; i < 4; ++i) counts[frequent[i]] = totals[i];
        for (; in != symbols.end(); ++in) ++counts[*in];
        return counts;
    }

    /// A shuffle for each row of 16 entries of the map that is not all zeros.
    VECTOR_CPU static void map_symbols(const_bytes symbols, const byte_map& map, u8* out) {
        const size_t whole = symbols.size() / width * width;
        std::memset(out, 0, whole);
        for (size_t row = 0; row < map.size(); row += 16) {
            if ((load_word(&map[row]) | load_word(&map[row + 8])) == 0) continue;
            const vector table = t_cpu::repeat(load<sixteen_bytes>(&map[row])), high = all(static_cast<u8>(row));
#pragma GCC unroll 2
            for (size_t at = 0; at < whole; at += width) {
                const vector index = load<vector>(symbols.data() + at) ^ high;
                const vector mapped = load<vector>(out + at) | t_cpu::shuffle(table, index | (index > 15));
                std::memcpy(out + at, &mapped, width);
            }
        }
        plain_kernels()->map_symbols(symbols.subspan(whole), map, out + whole);
    }

    VECTOR_CPU static void split_symbols(const_bytes symbols, u8 threshold, u64* node_bits, u8* left, u8* right) {
        const vector bound = all(threshold ^ 128U);
        const u8* in = symbols.begin();
        for (; symbols.end() - in >= 64; in += 64) {
            const u64 lefts = set_of([&](size_t at) VECTOR_CPU { return (load<vector>(in + at) ^ all(128)) < bound; });
            *node_bits++ = ~lefts;
            if (lefts == 0 || lefts == ~u64{0}) {
                std::memcpy(lefts == 0 ? std::exchange(right, right + 64) : std::exchange(left, left + 64), in, 64);
                continue;
            }
            compress(in, lefts, left);
            compress(in, ~lefts, right);
        }
        plain_kernels()->split_symbols({in, static_cast<size_t>(symbols.end() - in)}, threshold, node_bits, left,
                                       right);
    }

    VECTOR_CPU static size_t list_runs(const_bytes symbols, size_t most, u16* lasts) {
        size_t count = 0, first = 0;
        for (; first + 64 < symbols.size() && count <= most; first += 64) {
            const u8* in = &symbols[first];
            for (u64 ends =
                     ~set_of([&](size_t at) VECTOR_CPU { return load<vector>(in + at) == load<vector>(in + at + 1); });
                 ends != 0; ends &= ends - 1)
                lasts[count++] = static_cast<u16>(first + lowest_one(ends));
        }
        if (count > most) return count;
        const size_t more = plain_kernels()->list_runs(symbols.subspan(first), most - count, lasts + count);
        for (u16& last : span<u16>(lasts + count, more)) last = static_cast<u16>(last + first);
        return count + more;
    }

    using shorts = typename t_cpu::shorts;
    static constexpr size_t short_lanes = width / 2;
    /// Added to a place, it makes a signed comparison do for an unsigned one.
    static constexpr short place_bias = -32768;
    /// So few that a byte can count them.
    static constexpr size_t batch_walkers = 256 - short_lanes;
    using batch_of_shorts = std::array<short, batch_walkers + short_lanes>;

    VECTOR_STEP static shorts look_up(const u8* sixteen, shorts indexes) {
        return shorts(t_cpu::shuffle(t_cpu::repeat(load<sixteen_bytes>(sixteen)), vector(indexes)));
    }

    /// Merges vectors of biased places with windows of runs, from the window at `run` on. Each step is a binary search
    /// of all lanes in the window, and then moves on in one of the two lists. Returns the window that it has come to.
    VECTOR_STEP static size_t find_runs(const run_table& runs, size_t run, span<const short> places, short* others,
                                        short* leaves) {
        constexpr size_t prefetched_runs = 128;
        shorts found_others{}, found_leaves{}, is_found{};
        for (size_t at = 0; at < places.size();) {
            __builtin_prefetch(runs.others + run + prefetched_runs);
            __builtin_prefetch(runs.leaves + run + prefetched_runs);
            const auto own = load<shorts>(&places[at]);
            const auto lasts = vector(shorts(t_cpu::repeat(load<sixteen_bytes>(runs.lasts + run))) ^ place_bias);
            // An index names both bytes of an element.
            const auto is_past = [&](shorts index)
                                     VECTOR_CPU { return own > shorts(t_cpu::shuffle(lasts, vector(index))); };
            shorts index = (is_past(shorts{} + 0x0706) & 0x0808) + 0x0100;
            index += is_past(index + 0x0202) & 0x0404;
            index += is_past(index) & 0x0202;
            found_others = (found_others & is_found) | (look_up(bytes_of(runs.others[run]).data(), index) & ~is_found);
            found_leaves = (found_leaves & is_found) | (look_up(runs.leaves + run, index >> 9) & 255 & ~is_found);
            std::memcpy(others + at, &found_others, width);
            std::memcpy(leaves + at, &found_leaves, width);

            const int last_place = places[at + short_lanes - 1] - place_bias;
            const size_t goes_on = last_place > runs.lasts[run + run_table::window_runs - 1] ? 1 : 0;
            is_found = ~is_past(shorts{} + 0x0f0e) & static_cast<short>(-goes_on);
            run += goes_on * run_table::window_runs;
            at += (1 - goes_on) * short_lanes;
        }
        return run;
    }

    VECTOR_CPU static void merge_walkers(const run_table& table, span<const walker> walkers, walker** ends) {
        const run_table runs = table;
        // A search costs about as much as a step of the merge.
        if (2 * walkers.size() < runs.runs / run_table::window_runs)
            return plain_kernels()->merge_walkers(runs, walkers, ends);
        size_t run = run_at(runs, place_of(walkers[0])) / run_table::window_runs * run_table::window_runs;
        batch_of_shorts places, others, leaves;
        for (size_t first = 0; first < walkers.size(); first += batch_walkers) {
            const span<const walker> batch = walkers.subspan(first, std::min(batch_walkers, walkers.size() - first));
            const size_t count = batch.size();
            for (size_t i = 0; i < count; ++i)
                places[i] = static_cast<short>(static_cast<short>(batch[i]) ^ place_bias);
            std::fill_n(&places[count], short_lanes, places[count - 1]);
            run = find_runs(runs, run, {places.data(), round_up(count, short_lanes)}, others.data(), leaves.data());

            const auto moved = [&](size_t i) { return batch[i] - static_cast<u16>(others[i]); };
            if (runs.symbols > sizeof(u64)) {
                for (size_t i = 0; i < count; ++i) *ends[leaves[i]]++ = moved(i);
                continue;
            }
            // That takes twice as long, since each append waits for the one before. So few leaves count in a register.
            static constexpr std::array<u64, 8> units{
                1, 1 << 8, 1 << 16, 1 << 24, u64{1} << 32, u64{1} << 40, u64{1} << 48, u64{1} << 56};
            u64 counts = 0;
#pragma GCC unroll 8
            for (size_t i = 0; i < count; ++i) {
                const size_t leaf = static_cast<u16>(leaves[i]);
                ends[leaf][counts >> 8 * leaf & 255] = moved(i);
                counts += units[leaf];
            }
            for (size_t leaf = 0; leaf < runs.symbols; ++leaf) ends[leaf] += counts >> 8 * leaf & 255;
        }
    }

    VECTOR_CPU static size_t squeeze(span<const u64> words, u8* map, u8* kept) {
        const const_bytes all_bytes = as_bytes(words);
        u8* next = kept;
        u64 last_bit = 0, forced = 1;
        const auto squeeze_eight = [&](const u8* in, u64 valid) VECTOR_CPU {
            const u64 tops = set_of([&](size_t at) VECTOR_CPU { return load<vector>(in + at); });
            const u64 uniform =
                set_of([&](size_t at) VECTOR_CPU { return load<vector>(in + at) == (load<vector>(in + at) < 0); });
            const u64 set = (~uniform | (tops ^ (2 * tops + last_bit)) | std::exchange(forced, 0)) & valid;
            last_bit = tops >> 63;
            store_word(std::exchange(map, map + 8), set);
            if (set != 0) compress(in, set, next);
        };
        size_t first = 0;
        for (; first + 64 <= all_bytes.size(); first += 64) squeeze_eight(&all_bytes[first], ~u64{0});
        if (first < all_bytes.size()) {
            std::array<u8, 64> rest{};
            std::copy(all_bytes.begin() + first, all_bytes.end(), rest.begin());
            squeeze_eight(rest.data(), low_mask(all_bytes.size() - first));
        }
        return static_cast<size_t>(next - kept);
    }

    /// Makes the couples of `count` kept bytes and of one more, with slack.
    VECTOR_STEP static void make_couples(const u8* kept, size_t count, u8* couples) {
        for (size_t at = 0; at <= count; at += 16) {
            const sixteen_bytes own = load<sixteen_bytes>(kept + at), before = load<sixteen_bytes>(kept + at - 1) < 0;
            const sixteen_bytes low = t_cpu::interleave_low(before, own), high = t_cpu::interleave_high(before, own);
            std::memcpy(couples + 2 * at, &low, sizeof low);
            std::memcpy(couples + 2 * at + sizeof low, &high, sizeof high);
        }
    }

    VECTOR_CPU static size_t unsqueeze(const u8* map, const u8* kept, span<u64> words) {
        constexpr size_t batch_words = 256;
        std::array<u16, 8 * batch_words + 32> couples;
        size_t used = 0;
        for (size_t first = 0; first < words.size(); first += batch_words) {
            const size_t count = std::min(batch_words, words.size() - first), whole = count / 8 * 8;
            const u8* const sets = map + first;
            u8* const out = as_bytes(words.subspan(first)).data();
            size_t kept_bytes = 0;
            for (size_t i = 0; i < whole; i += 8) kept_bytes += t_cpu::popcount(load_word(sets + i));
            for (size_t i = whole; i < count; ++i) kept_bytes += t_cpu::popcount(sets[i]);
            make_couples(kept + used, kept_bytes, bytes_of(couples).data());
            used += kept_bytes;

            const u16* next = couples.data();
            const auto expand = [&](size_t i) VECTOR_CPU {
                const u64 set = sets[i];
                shuffle_word(load<sixteen_bytes>(next), expand_orders[set], out + 8 * i);
                next += t_cpu::popcount(set);
            };
            for (size_t i = 0; i < whole; i += 8) {
                if (load_word(sets + i) == 0) {
                    const vector run = all(static_cast<u8>(*next));
                    for (size_t at = 0; at < 64; at += width) std::memcpy(out + 8 * i + at, &run, width);
                    continue;
                }
#pragma GCC unroll 8
                for (size_t j = 0; j < 8; ++j) expand(i + j);
            }
            for (size_t i = whole; i < count; ++i) expand(i);
        }
        return used;
    }

    VECTOR_CPU static void count_before(const u64* node_bits, size_t words, u16* before) {
        loops::count_before<t_cpu>(node_bits, words, before);
    }
    VECTOR_CPU static u64 count_ones(span<const u64> words) {
        return loops::count_ones<t_cpu>(words);
    }
    VECTOR_CPU static size_t select_every(span<const u64> words, u64 stride, u64& skipped, u32* found) {
        return loops::select_every<t_cpu>(words, stride, skipped, found);
    }
    VECTOR_CPU static size_t encode_unary(const_bytes values, unary_state& state, u64* out) {
        return loops::encode_unary<t_cpu>(values, state, out);
    }

    /// The plain kernels, with these in their place.
    static kernels table(const char* name) {
        kernels made = *plain_kernels();
        made.name = name;
        made.count_symbols = count_symbols;
        made.map_symbols = map_symbols;
        made.split_symbols = split_symbols;
        made.count_before = count_before;
        made.list_runs = list_runs;
        made.merge_walkers = merge_walkers;
        made.squeeze = squeeze;
        made.unsqueeze = unsqueeze;
        made.count_ones = count_ones;
        made.select_every = select_every;
        made.encode_unary = encode_unary;
        return made;
    }
};

}  // namespace plcp_em::lf::loops
