// The steps from a BWT to each product: the PLCP vector, and for what is in rank order one more walk.
// Each fills in the job's report.
#pragma once

#include "api/array_sink.hpp"
#include "api/open_inputs.hpp"
#include "io/sort/distributor.hpp"
#include "plcp_em/products.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::api {

/// What is told of a collection's strings. A sink that is not wanted is null.
struct string_sinks {
    io::sink* lengths = nullptr;
    sdsl_format format = sdsl_format::v2;
    io::sink* names = nullptr;
    record_names records = {};
};

/// It passes over the strings at the positions `left_out`.
void write_strings(walk::workspace& work, const string_sinks& out, io::key_range left_out = {0, 0});

struct array_sinks {
    array_sink lcp = {}, da = {}, sa = {};
    bool drop_terminator = false;  ///< From `sa`.
};

/// These throw an `input_error` if a value overflows `raw_bytes`.
format::array_shape sa_shape(const format::packed_array& string, const array_sinks& out);
void write_arrays(walk::workspace& work, const array_sinks& out);

/// `letters`, if set, tells the user's byte for each symbol.
void serve_rows(walk::workspace& work, const std::vector<row_column>& columns,
                const std::optional<std::array<u8, 256>>& letters, const row_receiver& receive);

/// It differs between requests whose walks drop other things.
std::string name_in_checkpoint(const index_request& request);

/// Serves the callbacks of `request`. The PLCP file goes to `plcp`, unless that is null.
void serve_index_request(walk::workspace& work, const index_request& request, io::sink* plcp);

}  // namespace plcp_em::api
