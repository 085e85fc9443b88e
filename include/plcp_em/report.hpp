// What a finished job says about its input and its cost.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace plcp_em {

/// The cost of one phase of a job.
struct phase_report {
    std::string name;
    double seconds = 0;
    std::uint64_t bytes_read = 0;       ///< From files, inputs included.
    std::uint64_t bytes_written = 0;    ///< To files, outputs included.
    std::uint64_t peak_disk_bytes = 0;  ///< Of all files that the job had created, outputs included.
    double serial_seconds = 0;          ///< The part of `seconds` in which only one thread had work.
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
};

}  // namespace plcp_em
