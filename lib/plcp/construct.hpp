// From a BWT to the PLCP file, the LCP array and the parts of an index.
#pragma once

#include "io/job.hpp"
#include "io/source.hpp"
#include "plcp/input.hpp"
#include "plcp/plan.hpp"
#include "plcp_em/engine.hpp"

namespace plcp_em::plcp {

/// The layout of an LCP array in a file.
struct lcp_layout {
    sdsl_format format = sdsl_format::v2;
    /// If set, raw little-endian integers of 1 to 8 bytes instead of an `int_vector<>`.
    std::optional<unsigned> raw_bytes = std::nullopt;
};

// Each of these works in what is free of the job's budget, and fills in the job's facts.

/// Writes the PLCP file; for a circular string, with its trailer.
void write_plcp(io::job& job, const input& from, io::sink& out, sdsl_format format, const tuning& = {});

/// Writes the LCP array of a linear string. Throws an `input_error` if its largest value overflows `raw_bytes`.
void write_lcp(io::job& job, const input& from, io::sink& out, const lcp_layout& layout, const tuning& = {});

/// Serves the callbacks of `request` for a linear string. The PLCP file goes to `plcp`, unless that is null.
void stream_index_parts(io::job& job, const input& from, const index_request& request, io::sink* plcp,
                        const tuning& = {});

}  // namespace plcp_em::plcp
