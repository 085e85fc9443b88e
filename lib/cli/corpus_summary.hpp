// What `dedup` has done to each file, and to all.
#pragma once

#include <deque>

#include "request.hpp"

namespace plcp_em::cli {

/// The files may be very many, so these print them a few at a time.
struct corpus_summary {
    /// To standard error.
    void print_lines(const request& asked) const;
    /// The members `total` and `files` of an object, behind a comma.
    void print_members(const request& asked) const;

    dedup_counts total;
    std::deque<dedup_counts> files;
};

}  // namespace plcp_em::cli
