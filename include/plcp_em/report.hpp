// What a finished job says about its input and its cost.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "plcp_em/inputs.hpp"

namespace plcp_em {

/// The cost of one phase of a job.
struct phase_report {
    std::string name;
    double seconds = 0;
    std::uint64_t bytes_read = 0;       ///< From files, inputs included.
    std::uint64_t bytes_written = 0;    ///< To files, outputs included.
    std::uint64_t peak_disk_bytes = 0;  ///< Of all files that the job had created, outputs included.
    double serial_seconds = 0;          ///< The part of `seconds` in which only one thread had work.
    /// How long threads waited for a lock, in a pipeline or for a share of another's work, summed over the threads.
    double waiting_seconds = 0;
};

/// What a text turned out to hold.
struct text_report {
    text_format format = text_format::raw;  ///< Never `by_extension`.
    alphabet symbols = alphabet::bytes;
    bool gzip = false;
    std::uint64_t records = 0;  ///< Of FASTA and FASTQ, without the empty ones unless it is a collection.
    std::uint64_t length = 0;   ///< Symbols, without the terminator.
    /// The warnings about it; see `report::warnings`.
    std::vector<std::string> warnings = {};
};

enum class file_role {
    text,
    bwt,
    isa,
    sa,
    plcp,
    lcp,
    index,
    da,
    lengths,
    heads,
    run_lengths,
    thresholds,
    threshold_ranks,
    first_samples,
    last_samples,
    matches,
    names,
    values
};

/// A file that a job has read or written.
struct file_report {
    file_role role;
    std::string name;
    std::string format;            ///< One word.
    std::string compression = {};  ///< Empty if it had none.
    std::string remarks = {};      ///< How it was read, for people.
    std::optional<text_report> text = std::nullopt;
    std::optional<std::uint64_t> written_bytes = std::nullopt;  ///< Set for an output.
};

struct report {
    std::uint64_t n = 0;        ///< Symbols, the terminator included.
    std::uint64_t sigma = 0;    ///< Distinct symbols, the terminator included.
    std::uint64_t rounds = 0;   ///< Rounds that ran; every LCP value below this came from them.
    std::uint64_t max_lcp = 0;  ///< The largest LCP value; 0 if the job computed none.
    unsigned threads = 0;       ///< The most threads that ran at once.

    double seconds = 0;
    std::uint64_t bytes_read = 0;
    std::uint64_t bytes_written = 0;
    std::uint64_t peak_disk_bytes = 0;
    std::uint64_t peak_ram_bytes = 0;  ///< The most of `options::ram_bytes` that was in use at once.

    /// In the order in which they first ran. A phase that ran several times stands once, with its sums.
    std::vector<phase_report> phases;

    string_shape shape = string_shape::linear;
    std::uint64_t strings = 1;
    std::vector<file_report> files = {};  ///< The inputs, and then the outputs.
    /// Where an input may have been meant otherwise than it was read. Each names the file.
    std::vector<std::string> warnings = {};
    /// Whether the job went on from a checkpoint. Its times and bytes are those of the last run alone.
    bool resumed = false;
};

}  // namespace plcp_em
