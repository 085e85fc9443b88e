// Writes the files of a corpus one after the other, as a step that is saved.
#pragma once

#include "api/dedup/output_folder.hpp"
#include "format/packed_array.hpp"

namespace plcp_em::api {

/// What the first reading and the engine have found.
struct corpus_cuts {
    io::shared_source files;      ///< A `format::file_totals` for each.
    io::shared_source documents;  ///< For a `format::document_reader`.
    format::packed_array match_bits;
};

/// Returns a `dedup_counts` for each file. Throws an `input_error` for one that has changed since its first reading.
io::shared_source write_corpus(io::job& job, const inputs& from, const dedup_request& wanted, const corpus_cuts& found,
                               const output_folder& folder);

}  // namespace plcp_em::api
