// A corpus without its repeats. docs/dedup.md defines what is cut.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "plcp_em/error.hpp"
#include "plcp_em/inputs.hpp"
#include "plcp_em/options.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em {

/// Of the copies of a passage.
enum class kept_copy { first, none };

constexpr const char* name_of(kept_copy kept) {
    return kept == kept_copy::first ? "first" : "none";
}

/// Bytes are those of the documents' texts, unpacked and without escapes.
struct dedup_counts {
    /// A dropped document does not count as changed.
    std::uint64_t documents_in = 0, documents_changed = 0, documents_dropped = 0, documents_out = 0;
    /// `bytes_cut` are from the changed documents. With `annotate` they are only marked, and so come out too.
    std::uint64_t bytes_in = 0, bytes_cut = 0, bytes_dropped = 0, bytes_out = 0;
    std::uint64_t bad_lines = 0;  ///< That `text_options::pass_bad_lines` has let through.
};

struct dedup_request {
    /// Each gets a file of the same name, format and compression in it. It is created if need be.
    std::string folder;
    std::uint64_t min_length = 0;  ///< At least 1.
    kept_copy keep = kept_copy::first;
    /// If there are any, only what occurs in these is cut. They are read as the corpus is.
    std::vector<input_file> against = {};
    /// Whether each document of JSON lines gains `sa_remove_ranges`, and nothing is cut.
    bool annotate = false;
    /// Gets the counts of each file in order, on the caller's thread, once all are written.
    std::function<void(const input_file&, const dedup_counts&)> on_file = nullptr;
};

struct dedup_report {
    report facts;
    dedup_counts counts;
};

/// Of `from` it takes `text`, whose files are read twice, and `text_form`. Throws a `plcp_em::error`; the files that
/// are in place by then are whole.
dedup_report dedup(const inputs& from, const dedup_request& wanted, const options& = {});

}  // namespace plcp_em
