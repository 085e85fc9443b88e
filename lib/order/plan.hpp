// How the budget and the disk are spent.
#pragma once

#include <optional>

#include "format/packed_array.hpp"
#include "io/scratch.hpp"
#include "lf/geometry.hpp"

namespace plcp_em::order {

/// Overrides of what the plan would choose, with which tests cross every boundary on small inputs.
struct tuning {
    std::optional<disk_access> access;
    std::optional<size_t> request_bytes;
    std::optional<u64> resident_bytes;   ///< The most scratch that stays in RAM.
    std::optional<size_t> extent_bytes;  ///< Of scratch.
    std::optional<size_t> block_ranks;   ///< The next five are those of `lf::geometry`.
    std::optional<u64> stretch_ranks;
    std::optional<unsigned> digit_bits;
    std::optional<u64> cursor_bytes;
    const lf::kernels* cpu = nullptr;
    std::optional<u64> max_table_symbols;  ///< The largest alphabet that gets dense codes.
    std::optional<u64> max_array_bytes;    ///< The largest column, list or text segment that is held in RAM.
};

/// Samples at a rate from this to twice this are walked from as they are. Finer ones are thinned out.
constexpr u64 least_stride = 32;

struct plan {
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
};

/// Sets the job's access to the disk, by whether the page cache can hold the work on `bwt`.
void prepare_access(io::job& job, const format::packed_array& bwt, const tuning& overrides);

plan make_plan(io::job& job, const problem& size, const tuning& overrides);

/// A lower estimate of the scratch that a job needs on disk beside the BWT's trees, whatever its text.
u64 least_scratch_bytes(const plan& layout);

}  // namespace plcp_em::order
