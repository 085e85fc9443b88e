// The command line, from words to a `request`.
#include <CLI/CLI.hpp>

#include "command_options.hpp"
#include "process.hpp"
#include "settle.hpp"

namespace plcp_em::cli {
namespace {

/// The shell turns `QUERY --reference *.fa` into one reference, and more files of the query.
void refuse_split_files(const CLI::App& command) {
    const CLI::Option* before = nullptr;
    bool has_files = false;
    for (const CLI::Option* option : command.parse_order()) {
        if (option->get_positional() && has_files &&
            (before->get_name() == "--reference" || before->get_name() == "--against"))
            throw usage_error(before->get_name() + " takes one file, and more follow; repeat it for each");
        has_files = has_files || option->get_positional();
        before = option;
    }
}

}  // namespace

std::optional<request> parse_arguments(int argc, const char* const* argv) {
    CLI::App app;
    std::vector<request> requests = add_commands(app);
    const command_line words(argc, argv);
    try {
        app.parse(words.reversed_words());
    } catch (const CLI::Success& shown) {
        std::ostringstream text;
        app.exit(shown, text);
        print(text.str());
        return std::nullopt;
    } catch (const CLI::ParseError& mistake) {
        throw usage_error(mistake.what());
    }

    for (request& asked : requests) {
        if (!app.got_subcommand(asked.action_name)) continue;
        refuse_split_files(*app.get_subcommand(asked.action_name));
        settle(asked, words);
        return std::move(asked);
    }
    throw usage_error("name a command: build, bwt, sa, lcp, matches, dedup, thresholds, cst, dump, repeats or verify");
}

}  // namespace plcp_em::cli
