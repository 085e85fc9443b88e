// The inner loops, once for each kind of CPU. All kernels give the same results.
#pragma once

#include <array>
#include <vector>

#include "io/bits.hpp"
#include "io/span.hpp"

namespace plcp_em::lf {

/// 64 ranks of the two bit planes that a round moves along LF.
struct mark_word {
    u64 marks;     ///< Interval starts. In a split, a mark passes to the next rank on each side.
    u64 followed;  ///< Goes where its rank goes.
};

/// Whether each side of a split ended with a mark that found no further rank there.
struct loose_marks {
    bool left, right;
};

/// A rank on its way along LF, and the number that tells whose it is.
///
///   63            20 19        0
///   |      id       |  place   |     place: the rank's offset in a block or a tree node
using walker = u64;
constexpr unsigned place_bits = 20;
static_assert(place_bits + io::max_symbol_bits <= 64, "the walkers that find samples have up to n ids");

constexpr walker make_walker(u64 id, u64 place) {
    return id << place_bits | place;
}
constexpr u64 id_of(walker w) {
    return w >> place_bits;
}
constexpr u64 place_of(walker w) {
    return w & low_mask(place_bits);
}

/// A walker in scratch: its id above its gap, the ranks since the walker before it. No walker's gap has all bits set.
struct walker_format {
    unsigned bytes, gap_bits;

    u64 gap_mask() const { return low_mask(gap_bits); }
    u64 record_mask() const { return low_mask(8 * u64{bytes}); }
};

/// The runs of one block, with an element for each in all arrays. Those are padded to whole windows.
struct run_table {
    static constexpr size_t window_runs = 8;

    size_t runs, symbols;
    const u16* lasts;   ///< The place of its last rank. The padding has all bits set.
    const u16* others;  ///< How many ranks before it have another symbol.
    const u8* leaves;   ///< The number of its symbol, below `symbols`. With slack.
};

/// Where the writing of unary codes stands between two calls.
struct unary_state {
    u64 word = 0;  ///< Output that does not fill a word yet,
    u64 bits = 0;  ///< and its length.
};

using byte_map = std::array<u8, 256>;
using byte_counts = std::array<u32, 256>;

/// What a kernel may load or overwrite behind an array, where it says "with slack".
constexpr size_t slack_bytes = 64;
/// What `count_before` and `split_walkers` may touch behind the node bits, and behind the counts.
constexpr size_t slack_words = 48;

struct kernels {
    const char* name;

    /// Counts up to 65,536 symbols. `spare` has room for as many, with slack.
    byte_counts (*count_symbols)(const_bytes symbols, u8* spare);

    /// out[i] = map[symbols[i]].
    void (*map_symbols)(const_bytes symbols, const byte_map& map, u8* out);

    /// Stable split: symbols of at least `threshold` go right and set their bit in `node_bits`, the others go left.
    /// The symbols and both sides have slack.
    void (*split_symbols)(const_bytes symbols, u8 threshold, u64* node_bits, u8* left, u8* right);

    /// Splits `ranks` bits of both planes by `node_bits`; all three are padded with zeros, and so are the results.
    /// Writes up to two words past each side, and one before `right`.
    loose_marks (*split_marks)(const u64* node_bits, size_t ranks, const mark_word* in, mark_word* left,
                               mark_word* right);

    /// before[i] = the ones in the words before word i.
    void (*count_before)(const u64* node_bits, size_t words, u16* before);

    /// Gives each walker its place on its side; their places do not fall. Those that go left move to the front, and
    /// the others to `right`, which has room for all. Returns how many went left.
    size_t (*split_walkers)(const u64* node_bits, const u16* before, span<walker> walkers, walker* right);

    /// Lists the last place of each run, unless there are more than `most`; `lasts` has room for 64 more. Returns how
    /// many there are, or any number above `most`.
    size_t (*list_runs)(const_bytes symbols, size_t most, u16* lasts);

    /// Gives each walker its place among the ranks with its symbol, and appends it at `ends[leaf]`. There is at least
    /// one, and their places do not fall.
    void (*merge_walkers)(const run_table& runs, span<const walker> walkers, walker** ends);

    /// Stores walkers that follow the place `before`, with slack, until a gap is too large. Returns how many.
    size_t (*store_walkers)(span<const walker> in, u64 before, walker_format format, u8* out);

    /// The reverse, both sides with slack: loads up to `count` walkers, until a record is none or its place reaches
    /// `end_place`. `before` may be negative. Returns how many.
    size_t (*load_walkers)(const u8* in, size_t count, u64 before, u64 end_place, walker_format format, walker* out);

    /// Leaves out each byte that only repeats the last bit of the byte before it. The others, and the first, go to
    /// `kept` and set their bit in `map`. Both have slack. Returns how many are kept.
    size_t (*squeeze)(span<const u64> words, u8* map, u8* kept);

    /// The reverse. Loads one byte before `kept`. Returns how many it has used.
    size_t (*unsqueeze)(const u8* map, const u8* kept, span<u64> words);

    /// The ones in all of `words`.
    u64 (*count_ones)(span<const u64> words);

    /// In up to 1,024 words, passes `skipped` ones, fewer than `stride`, which is 32 to 64. Lists the bit at which the
    /// next lies, and every `stride`-th after it, and leaves in `skipped` what the next call shall pass. Returns how
    /// many; `found` has room for two more.
    size_t (*select_every)(span<const u64> words, u64 stride, u64& skipped, u32* found);

    /// The sum of mix(id + seed).
    u64 (*hash_walkers)(span<const walker> walkers, u64 seed);

    /// out[i] |= `value` for each bit i that is set in `plane`.
    void (*or_plane)(span<const u64> plane, u8 value, u8* out);

    /// Appends the unary codes of values below 64, and may load seven bytes past them. `out` has room for a word for
    /// each value and one more. Returns the whole words written.
    size_t (*encode_unary)(const_bytes values, unary_state& state, u64* out);
};

// Each class replaces some kernels of the one before it. Each is null if this CPU cannot run it.

/// Plain C++, for any CPU.
const kernels* plain_kernels();
/// For vectors of 16 bytes: ARM's NEON, and x86-64 with SSSE3 and POPCNT.
const kernels* portable_kernels();
/// For AVX2. They need no `pext`, which is slow on AMD before Zen 3.
const kernels* avx2_kernels();
/// For AVX2 with BMI2.
const kernels* bmi2_kernels();
/// For AVX-512 with VBMI2 and VPOPCNTDQ (Ice Lake, Zen 4).
const kernels* avx512_kernels();

struct kernel_class {
    const char* name;
    const kernels* (*find)();  ///< Null if this CPU cannot run them.
};
/// From the slowest to the fastest.
inline constexpr std::array kernel_classes{
    kernel_class{"plain", plain_kernels}, kernel_class{"portable", portable_kernels},
    kernel_class{"avx2", avx2_kernels}, kernel_class{"bmi2", bmi2_kernels}, kernel_class{"avx512", avx512_kernels}};

/// All that this CPU runs, the plain ones first.
std::vector<const kernels*> supported_kernels();
/// The fastest on this CPU.
const kernels& best_kernels();

}  // namespace plcp_em::lf
