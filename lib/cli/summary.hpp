// What a finished command says about itself, to people or as JSON.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/request.hpp"
#include "plcp_em/report.hpp"
#include "verify/verify.hpp"

namespace plcp_em::cli {

/// A file that was read or written.
struct file_note {
    std::string role;  ///< text, bwt, isa, plcp, lcp or cst.
    std::string path;
    std::string format;       ///< One word, for JSON.
    std::string description;  ///< For people.
    std::optional<text_report> text = std::nullopt;
};

struct summary {
    std::vector<file_note> inputs, outputs;
    bool circular = false;
    bool sorted_in_ram = false;  ///< An integer text went through sdsl's suffix sorter.
    std::optional<verify::verdict> verdict;
    report cost;
};

/// Prints what `asked.quiet` and `asked.json` call for.
void print_summary(const request& asked, const summary& done);

}  // namespace plcp_em::cli
