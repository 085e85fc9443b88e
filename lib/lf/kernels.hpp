// The inner loops, once for each kind of CPU. All kernels give the same results.
#pragma once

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
///   63            24 23        0
///   |      id       |  place   |     place: the rank's offset in a block, a tree node or a zone
using walker = u64;
constexpr unsigned place_bits = 24;

constexpr walker make_walker(u64 id, u64 place) {
    return id << place_bits | place;
}
constexpr u64 id_of(walker w) {
    return w >> place_bits;
}
constexpr u64 place_of(walker w) {
    return w & low_mask(place_bits);
}

/// Where the writing of unary codes stands between two calls.
struct unary_state {
    u64 entries = 0;  ///< Codes that `insert_zeros` has passed.
    u64 word = 0;     ///< Output that does not fill a word yet,
    u64 bits = 0;     ///< and its length.
};

struct kernels {
    const char* name;

    /// Stable split: symbols of at least `threshold` go right and set their bit in `sides`, the others go left.
    /// Reads up to 32 bytes past the symbols, and writes up to 8 past each side.
    void (*split_symbols)(const_bytes symbols, u8 threshold, u64* sides, u8* left, u8* right);

    /// Splits `ranks` bits of both planes by `sides`; all three are padded with zeros, and so are the results.
    /// Writes up to two words past each side, and one before `right`.
    loose_marks (*split_marks)(const u64* sides, size_t ranks, const mark_word* in, mark_word* left, mark_word* right);

    /// Gives each walker its place on its side. The walkers' places rise or fall. Those that go left fill `out` from
    /// the front, the others from the back, which reverses them. Returns how many went left. `counts` is room for one
    /// more count than there are words of sides.
    size_t (*split_walkers)(const u64* sides, u16* counts, span<const walker> in, walker* out);

    /// The ones in all of `words`.
    u64 (*count_ones)(span<const u64> words);

    /// Copies unary codes (zeros, then a one), adding a zero to those whose bit is set in `active`, which is read up to
    /// nine bytes past its end. `out` has room for twice the words and one more. Returns the whole words written.
    size_t (*insert_zeros)(const_bytes unary_words, const u64* active, unary_state& state, u64* out);

    /// Appends the unary codes of values below 64, and may load seven bytes past them. `out` has room for a word for
    /// each value and one more. Returns the whole words written.
    size_t (*encode_unary)(const_bytes values, unary_state& state, u64* out);
};

const kernels& portable_kernels();
/// The kernels for x86-64 with BMI2 and AVX2, or null if this CPU lacks them.
const kernels* bmi2_kernels();
/// The fastest on this CPU.
const kernels& best_kernels();

}  // namespace plcp_em::lf
