// The functions of <plcp_em/products.hpp> for the files of an sdsl cache, which are read as they are.
// That header supersedes this one, with `inputs::cached_as`. These functions go on working, but get nothing new.
#pragma once

#include "plcp_em/products.hpp"

namespace plcp_em {

/// A BWT and what else is at hand. All are `int_vector` files; only `bwt` is needed.
struct bwt_files {
    input_file bwt;
    alphabet symbols = alphabet::bytes;  ///< Of `bwt` and `text`.
    std::optional<input_file> text = std::nullopt;
    /// The first of these three that is set ties ranks to text positions.
    std::optional<input_file> isa_samples = std::nullopt, isa = std::nullopt, sa = std::nullopt;
};

/// The same files, for the functions of <plcp_em/products.hpp>.
inputs inputs_of(const bwt_files& files);

/// `write_plcp`. The BWT holds exactly one 0.
report build_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format, const options& = {});

/// The same for the BWT of a string's rotations.
report build_circular_plcp(const bwt_files& input, const output_file& plcp, sdsl_format format, const options& = {});

/// `write_lcp`, as an `int_vector<>`.
report build_lcp(const bwt_files& input, const output_file& lcp, sdsl_format format, const options& = {});

/// `write_bwt`, from an `int_vector<8>` text whose only 0 is its last symbol.
report build_bwt(const input_file& text, const output_file& bwt, const output_file& isa_samples, sdsl_format format,
                 const options& = {});

/// `stream_index_parts`.
report build_index_parts(const bwt_files& input, const index_request& request, const options& = {});

}  // namespace plcp_em
