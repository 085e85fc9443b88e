// How the budget and the disk are spent.
#pragma once

#include <optional>

#include "format/packed_array.hpp"
#include "io/scratch/scratch.hpp"
#include "lf/trees/geometry.hpp"
#include "plcp_em/options.hpp"

namespace plcp_em::walk {

/// Overrides of what the plan would choose, with which tests cross every boundary on small inputs.
struct tuning {
    std::optional<disk_access> access;
    std::optional<size_t> request_bytes;
    std::optional<u64> resident_bytes;   ///< The most scratch that stays in RAM.
    std::optional<size_t> extent_bytes;  ///< Of scratch.
    std::optional<size_t> block_ranks;   ///< The next six are those of `lf::geometry`.
    std::optional<u64> stretch_ranks;
    std::optional<size_t> runs_per_100_words;
    std::optional<unsigned> digit_bits;
    std::optional<u64> cursor_bytes;
    const lf::kernels* cpu = nullptr;
    std::optional<u64> derived_stride;
    std::optional<u64> max_table_symbols;  ///< The largest alphabet that gets dense codes.
    std::optional<u64> max_array_bytes;    ///< The largest column, list or text segment that is held in RAM.
};

/// Samples at a rate from this to twice this are walked from as they are. Finer ones are thinned out.
constexpr u64 least_stride = 32;

/// What single steps take of the RAM that is free as they start, beside what the `plan` has fixed. Shares that are held
/// at the same time add up to less than 1. Most buy longer requests or fewer passes of a sorter, so none is critical.
namespace share {
constexpr fraction sorter_writers{1, 8};    ///< The buffers that fill a sorter. Several may be open.
constexpr fraction sorter_readers{1, 2};    ///< Reading one in order, while others are filled.
constexpr fraction array_writers{1, 16};    ///< The buffers that write a packed array.
constexpr fraction walker_starts{1, 2};     ///< Sorting the samples by rank, when nothing else is open.
constexpr fraction string_cursor{1, 3};     ///< Each of two readers that are merged by string.
constexpr fraction string_ends{1, 2};       ///< Reading the lengths of the strings ahead.
constexpr fraction text_columns{1, 3};      ///< Reading the columns from which the text is put together.
constexpr fraction pairing{2, 5};           ///< Each of two: reading the notes, and sorting the pairs.
constexpr fraction pair_buckets{1, 8};      ///< Splitting the buckets of pairs,
constexpr fraction comparers{3, 4};         ///< and all workers that compare them.
constexpr fraction gain_columns{1, 5};      ///< Reading the gains for the last scan,
constexpr fraction corrections{3, 5};       ///< and the corrections beside them.
constexpr fraction drop_lists{3, 4};        ///< Reading all lists of drops side by side.
constexpr fraction verified_symbols{1, 8};  ///< The sums that `verify` keeps for each symbol.

// Of one comparer's RAM.
constexpr fraction sorted_pairs{1, 2}, text_matcher{3, 8}, pair_batch{1, 8};

// Of the whole budget.
constexpr fraction array_cursors{1, 32};  ///< The read-ahead of one `array_cursor` on each thread.
constexpr fraction column_strips{1, 24};  ///< One strip of each column, on each worker.
constexpr fraction match_writers{1, 16};  ///< The buffers that fill the sorter of matches.
constexpr fraction row_stack{1, 64};      ///< The top of the stack of rows that wait for their matches.

// Of `plan::walk_bytes`, while samples are derived.
constexpr fraction ruler_bits{1, 4};          ///< Which candidates for a ruler have been met.
constexpr fraction scratch_at_start{1, 2};    ///< Resident scratch, while the first walk's buffers are made,
constexpr fraction scratch_in_walk{7, 8};     ///< and once they are. The last eighth is for the buffers of sorters:
constexpr fraction sublist_sorter{1, 36};     ///< one string has four or five open,
constexpr fraction collection_sorter{1, 64};  ///< and a collection eight.

// Of `plan::walk_bytes`, while values go back to rank order.
constexpr fraction least_value_sorter{1, 16};  ///< For the values that their column is too narrow for, if they are few,
constexpr fraction most_value_sorter{1, 3};    ///< and if they are many. The column has the rest.
constexpr fraction slice_starts{1, 6};         ///< At least this is kept free, to sort the walkers.
}  // namespace share

struct plan {
    u64 ram_bytes;  ///< All that the plan spends.
    u64 stride;     ///< Of samples that are derived: `least_stride`, or twice that.
    lf::geometry shape;
    io::scratch_shape scratch;
    /// Each phase leaves to scratch what it does not need itself.
    io::residency during_rounds, during_walk, during_comparisons, during_encoding, otherwise;
    u64 sample_bytes;      ///< For the irreducible ranks from which the rounds estimate what is missing.
    u64 column_bytes;      ///< For each column that the walk fills.
    u64 segment_bytes;     ///< For the text that the comparisons hold.
    u64 correction_bytes;  ///< For the buffers of their results.
    u64 walk_bytes;        ///< What a walk leaves for its columns and for scratch,
    u64 walker_bytes;      ///< and what its walkers need of that to stay in RAM.
    u64 ranking_bytes;     ///< For a list that is ranked in RAM.
    u64 max_array_bytes;
};

/// Room for all files, of which those that each pass rewrites may count on `one_pass_bytes`.
io::residency resident(u64 total_bytes, u64 one_pass_bytes = 0);

/// What the plan depends on.
struct problem {
    u64 n;
    u64 largest_code;
    bool has_text;
    bool derives_samples = false;
};

/// Sets the job's access to the disk, by whether the page cache can hold the work on `bwt`.
void prepare_access(io::job& job, const format::packed_array& bwt, const tuning& overrides);

plan make_plan(io::job& job, const problem& size, const tuning& overrides);

/// Once the trees are built, plans for derived samples that are twice as far apart, if sweeps of `sweep_cost` are so
/// cheap that this pays. That halves the walkers and all that is sorted for them.
void choose_stride(plan& layout, const io::job& job, const problem& size, u64 sweep_cost, const tuning& overrides);

/// The disk that the drops of one walk back to rank order may take, in bits a symbol.
struct drop_room {
    unsigned bits = 9;
    /// What the receiver will write for each row. Until then the drops may have most of that too.
    unsigned output_bits = 0;
    /// What it writes at its start. If no walk follows, that takes the place of the trees and the walkers. So the drops
    /// may have it too, where that makes do with one walk.
    unsigned start_bits = 0;
};
drop_room room_beside_array(unsigned width);
/// Whole rows take five to seven bytes each, so this makes three walks.
constexpr drop_room room_for_rows{18};
/// Matches are folded into their vector once they take more disk than this, in bits a symbol.
constexpr unsigned unfolded_match_bits = 4;
drop_room room_beside_index(unsigned code_bits, unsigned plcp_file_bits);
/// A receiver that cannot be saved needs all drops again in a later run. The checkpoint has room for those of so many
/// walks; more would come to n log n bits.
constexpr size_t walks_in_checkpoint = 2;

/// A pair of positions is sorted by a segment's number and a position, in 63 bits. So segments have a least length.
constexpr u64 least_segment_symbols(u64 n) {
    return (n >> std::min(63 - bit_width(n - 1), 22U)) + 1;
}
static_assert(bit_width(io::max_symbols / least_segment_symbols(io::max_symbols)) + io::max_symbol_bits <= 63);

/// The least budget for a text of `n` symbols of `width` bits. It is above 1 MiB only from some 2^40 symbols on.
u64 least_ram_bytes(u64 n, unsigned width);
/// A lower estimate of the scratch that a job needs on disk beside the BWT's trees, whatever its text.
u64 least_scratch_bytes(u64 n, u64 resident_bytes);

}  // namespace plcp_em::walk
