// The steps to what is in rank order: the PLCP vector, and then one more walk.
// Each works in what is free of the job's budget, and fills in the job's facts.
#pragma once

#include "order/bwt_arrays.hpp"
#include "order/plan.hpp"
#include "plcp_em/products.hpp"

namespace plcp_em::api {

/// The layout of an LCP array in a file.
struct lcp_layout {
    sdsl_format format = sdsl_format::v2;
    /// If set, raw little-endian integers of 1 to 8 bytes instead of an `int_vector<>`.
    std::optional<unsigned> raw_bytes = std::nullopt;
};

/// Throws an `input_error` if the largest value overflows `raw_bytes`.
void write_lcp_array(io::job& job, const order::bwt_arrays& from, io::sink& out, const lcp_layout& layout,
                     const order::tuning& = {});

/// Serves the callbacks of `request`. The PLCP file goes to `plcp`, unless that is null.
void serve_index_request(io::job& job, const order::bwt_arrays& from, const index_request& request, io::sink* plcp,
                         const order::tuning& = {});

}  // namespace plcp_em::api
