// What the command line asks for.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "plcp_em/products.hpp"

namespace plcp_em::cli {

/// The command line cannot be carried out as it stands.
class usage_error : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

enum class command { build, bwt, sa, lcp, matches, dedup, thresholds, cst, dump, repeats, verify };

/// The generation of sdsl that the program is compiled with.
constexpr sdsl_format compiled_sdsl = PLCP_EM_PROGRAM_SDSL == 2 ? sdsl_format::v2 : sdsl_format::v3;

struct request {
    command action = command::build;
    std::string action_name;

    inputs from;
    std::optional<input_file> text_list;  ///< Its files are in `from` already.
    std::optional<input_file> plcp;

    std::optional<output_file> output, isa_output, da_output, sa_output, lengths_output, names_output;
    sdsl_format generation = compiled_sdsl;
    std::optional<unsigned> number_bytes, sa_bytes;
    unsigned da_bytes = 4;
    bool plain = false;
    std::uint8_t plain_terminator = '$';
    bool samples = false, one_terminator = false, drop_terminator = false;
    match_request matches;
    dedup_request cuts;
    value_request range;
    repeat_request repeats;

    options settings;
    bool quiet = false, json = false;
};

/// Whether it only prints what a file holds. It makes no file, so a signal may end it at once.
inline bool only_prints(const request& asked) {
    return asked.action == command::repeats || (asked.action == command::dump && !asked.output);
}

/// Returns nothing if all that was asked for, the help or the version, has been printed. Throws a `usage_error`.
std::optional<request> parse_arguments(int argc, const char* const* argv);

}  // namespace plcp_em::cli
