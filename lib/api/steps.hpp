// The steps from a BWT to each product: the PLCP vector, and for what is in rank order one more walk.
// Each fills in the job's report.
#pragma once

#include "plcp_em/products.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::api {

/// Where an array goes, and in what form.
struct array_sink {
    io::sink* to = nullptr;  ///< Null if it is not wanted.
    sdsl_format format = sdsl_format::v2;
    /// If set, raw little-endian integers of 1 to 8 bytes instead of an `int_vector<>`.
    std::optional<unsigned> raw_bytes = std::nullopt;
};

/// The last two are for a collection.
struct lcp_sinks {
    array_sink lcp, da = {}, lengths = {};
};

void write_plcp_file(walk::workspace& work, io::sink& out, sdsl_format format, const array_sink& lengths);

/// Throws an `input_error` if a value overflows `raw_bytes`.
void write_lcp_array(walk::workspace& work, const lcp_sinks& out);

/// It differs between requests whose walks drop other things.
std::string name_in_checkpoint(const index_request& request);

/// Serves the callbacks of `request`. The PLCP file goes to `plcp`, unless that is null.
void serve_index_request(walk::workspace& work, const index_request& request, io::sink* plcp);

}  // namespace plcp_em::api
