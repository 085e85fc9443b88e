// From a byte text to its BWT and ISA samples, with no suffix array of the whole text.
#pragma once

#include <optional>

#include "bwt/storage/sampling.hpp"
#include "format/packed_array.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"
#include "plcp_em/files.hpp"
#include "plcp_em/options.hpp"

namespace plcp_em::bwt {

/// Overrides what would follow from the budget, so that tests cross every boundary on short texts.
struct sort_tuning {
    std::optional<u64> sa_sample_distance;  ///< A power of two. If it is set, the next four count too.
    u64 sa_samples_per_tile = 1, tiles_per_page = 1, pages_per_leaf = 1, tiles_per_lane = 1;
    std::optional<u64> leaves_per_block;   ///< A block is the longest left side of a merge.
    std::optional<u64> buckets_per_range;  ///< The gaps that a merge unpacks at a time.
    std::optional<disk_access> access;
    size_t best_kernel = ~size_t{0};  ///< Counted from the portable one.
    bool has_only_trees = false;      ///< Indexes a small alphabet as if there were no room for an occurrence table.
    bool has_wide_rows = false;       ///< Sorts each leaf as one of 2^31 symbols or more.
};

/// Writes the BWT as an `int_vector` file, and a `KEY_ISA_SAMPLES` file unless that is null.
/// `text` ends in its only 0, or else an
/// `input_error` is thrown. It has width 8; or width 16 with values up to 256, and then the BWT has width 9.
void transform_linear(io::job& job, const format::packed_array& text, io::sink& bwt, io::sink* isa_samples,
                      sdsl_format format, const sort_tuning& overrides = {});

/// The same for all rotations of a text of width 8 that is not empty. It needs no terminator, and may be a power:
/// equal rotations are ranked by position.
void transform_circular(io::job& job, const format::packed_array& text, io::sink& bwt, io::sink* isa_samples,
                        sdsl_format format, const sort_tuning& overrides = {});

}  // namespace plcp_em::bwt
