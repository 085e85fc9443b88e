#include "commands.hpp"

#include <strings.h>

#include <array>
#include <charconv>
#include <filesystem>
#include <utility>

#include "process.hpp"

namespace plcp_em::cli {
namespace {

bwt_outputs bwt_outputs_of(const request& asked) {
    return {*asked.output, asked.isa_output, asked.plain ? std::optional(asked.plain_terminator) : std::nullopt};
}

plcp_outputs plcp_outputs_of(const request& asked) {
    return {*asked.output, asked.lengths_output, asked.names_output};
}

sa_outputs sa_outputs_of(const request& asked) {
    return {{*asked.output, asked.number_bytes}, asked.drop_terminator, asked.lengths_output, asked.names_output};
}

/// NumPy chooses its own width where it has none of that size.
array_output dump_output_of(const request& asked) {
    const bool is_npy = ::strcasecmp(std::filesystem::path(asked.output->name).extension().c_str(), ".npy") == 0;
    const unsigned size = asked.number_bytes.value_or(8);
    return {*asked.output, !is_npy ? size : (size & (size - 1)) == 0 ? asked.number_bytes : std::nullopt};
}

lcp_outputs lcp_outputs_of(const request& asked) {
    lcp_outputs all{{*asked.output, asked.number_bytes}, std::nullopt, asked.lengths_output, asked.names_output};
    if (asked.sa_output) all.sa = array_output{*asked.sa_output, asked.sa_bytes ? asked.sa_bytes : asked.number_bytes};
    if (asked.da_output) all.da = array_output{*asked.da_output, asked.da_bytes};
    return all;
}

report run_dedup(const request& asked, const options& settings, corpus_summary& corpus) {
    dedup_request wanted = asked.cuts;
    wanted.on_file = [&](const input_file&, const dedup_counts& counts) { corpus.files.push_back(counts); };
    dedup_report done = dedup(asked.from, wanted, settings);
    corpus.total = done.counts;
    return std::move(done.facts);
}

void append(std::string& lines, std::uint64_t number, char separator) {
    std::array<char, 20> digits{};
    lines.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr) += separator;
}

/// Prints the values, unless there is an output.
report dump(const request& asked, const options& settings) {
    std::string lines;
    const auto show = [&](const std::uint64_t* values, std::size_t count) {
        lines.clear();
        for (std::size_t i = 0; i < count; ++i) append(lines, values[i], '\n');
        print(lines);
    };
    const value_request wanted{asked.range.first, asked.range.end, asked.number_bytes};
    try {
        if (asked.output) return write_values(*asked.plcp, wanted, dump_output_of(asked), asked.generation, settings);
        read_values(*asked.plcp, wanted, show, settings);
        return {};
    } catch (const std::out_of_range& mistake) {
        throw usage_error(std::string("--range ") + mistake.what());
    }
}

void print_repeats(const request& asked) {
    constexpr std::size_t batch_bytes = 65536;
    std::string lines, name;
    repeat_request wanted = asked.repeats;
    wanted.on_name = [&](const std::string& next) { name = next + '\t'; };
    const auto show = [&](const repeat& found) {
        lines += name;
        if (wanted.lengths && !wanted.names) append(lines, found.string, '\t');
        append(lines, found.start, '\t');
        append(lines, found.end, '\n');
        if (lines.size() >= batch_bytes) print(std::exchange(lines, ""));
    };
    find_repeats(*asked.plcp, wanted, show, asked.settings);
    print(lines);
}

}  // namespace

verdict run_command(const request& asked, const options& settings, corpus_summary& corpus) {
    const auto without_proof = [](report facts) { return verdict{std::move(facts), "", 0}; };
    switch (asked.action) {
        case command::build:
            return without_proof(write_plcp(asked.from, plcp_outputs_of(asked), asked.generation, settings));
        case command::bwt:
            return without_proof(write_bwt(asked.from, bwt_outputs_of(asked), asked.generation, settings));
        case command::lcp:
            return without_proof(write_lcp(asked.from, lcp_outputs_of(asked), asked.generation, settings));
        case command::sa:
            return without_proof(write_sa(asked.from, sa_outputs_of(asked), asked.generation, settings));
        case command::matches:
            return without_proof(
                write_matches(asked.from, asked.matches, plcp_outputs_of(asked), asked.generation, settings));
        case command::dedup:
            return without_proof(run_dedup(asked, settings, corpus));
        case command::thresholds:
            return without_proof(write_thresholds(
                asked.from, {asked.output->name, asked.samples, asked.number_bytes, asked.one_terminator}, settings));
        case command::cst:
            return without_proof(write_tree(asked.from, *asked.output, settings));
        case command::verify:
            return verify_plcp(asked.from, *asked.plcp, settings);
        case command::dump:
            return without_proof(dump(asked, settings));
        case command::repeats:
            break;
    }
    throw std::logic_error(asked.action_name + " is no job");
}

void print_file(const request& asked) {
    if (asked.action == command::repeats) return print_repeats(asked);
    dump(asked, asked.settings);
}

}  // namespace plcp_em::cli
