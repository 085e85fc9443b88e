// The engine's entry points on plain files. The functions in <sdsl/construct_*_em.hpp> are built on these.
// Each keeps to `options::ram_bytes`, uses O(n log sigma) bits of scratch, and throws a `plcp_em::error`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "plcp_em/error.hpp"
#include "plcp_em/files.hpp"
#include "plcp_em/options.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em {

/// A BWT and what else is at hand. All are `int_vector` files; only `bwt` is needed.
struct bwt_files {
    input_file bwt;
    alphabet symbols = alphabet::bytes;  ///< Of `bwt` and `text`.
    std::optional<input_file> text = std::nullopt;
    /// The first of these three that is set ties ranks to text positions.
    std::optional<input_file> isa_samples = std::nullopt, isa = std::nullopt, sa = std::nullopt;
};

/// Writes the 2n-1 bit PLCP vector and its `select_support_mcl`. The BWT holds exactly one 0.
report build_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format, const options& = {});

/// The same for the BWT of a string's rotations, followed by a trailer with shift, period and n.
report build_circular_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format, const options& = {});

/// Writes the LCP array in rank order, as an `int_vector<>` of the narrowest width that holds its largest value.
report build_lcp(const bwt_files& input, const output_file& lcp, sdsl_format format, const options& = {});

/// Writes the BWT and the rate-32 ISA samples of an `int_vector<8>` text whose only 0 is its last symbol.
report build_bwt(const input_file& text, const output_file& bwt, const output_file& isa_samples, sdsl_format format,
                 const options& = {});

/// The parts of an index that `build_index_parts` shall deliver. Callbacks run on the caller's thread, and only
/// after the input has been proved: first `on_start`, then `plcp`, then all samples, then all LCP values.
struct index_request {
    /// Receives n.
    std::function<void(std::uint64_t n)> on_start;

    std::optional<output_file> plcp;
    sdsl_format format = sdsl_format::v2;

    /// Receives, in rank order and once each, the suffixes whose rank is a multiple of `rank_rate` (unless that is 0)
    /// or whose position is a multiple of one of `position_rates`.
    std::function<void(std::uint64_t rank, std::uint64_t position)> on_sample;
    std::uint64_t rank_rate = 0;
    std::vector<std::uint64_t> position_rates;

    /// Receives LCP[0], ..., LCP[n-1], some at a time.
    std::function<void(const std::uint64_t* values, std::size_t count)> on_lcp;
};

/// Streams the parts of a suffix array or tree from a BWT, with no SA, ISA or LCP file.
report build_index_parts(const bwt_files& input, const index_request& request, const options& = {});

}  // namespace plcp_em
