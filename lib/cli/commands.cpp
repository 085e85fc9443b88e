#include "commands.hpp"

#include <array>
#include <charconv>
#include <utility>

#include "process.hpp"

namespace plcp_em::cli {
namespace {

bwt_outputs bwt_outputs_of(const request& asked) {
    return {*asked.output, asked.isa_output, asked.plain ? std::optional(asked.plain_terminator) : std::nullopt};
}

lcp_outputs lcp_outputs_of(const request& asked) {
    lcp_outputs all{{*asked.output, asked.number_bytes}, std::nullopt, asked.lengths_output};
    if (asked.da_output) all.da = array_output{*asked.da_output, asked.da_bytes};
    return all;
}

void append(std::string& lines, std::uint64_t number, char separator) {
    std::array<char, 20> digits{};
    lines.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr) += separator;
}

void dump(const request& asked) {
    std::string lines;
    const auto show = [&](const std::uint64_t* values, std::size_t count) {
        lines.clear();
        for (std::size_t i = 0; i < count; ++i) append(lines, values[i], '\n');
        print(lines);
    };
    try {
        read_values(*asked.plcp, {asked.range.first, asked.range.end, asked.number_bytes}, show, asked.settings);
    } catch (const std::out_of_range& mistake) {
        throw usage_error(std::string("--range ") + mistake.what());
    }
}

void print_repeats(const request& asked) {
    constexpr std::size_t batch_bytes = 65536;
    std::string lines;
    const auto show = [&](const repeat& found) {
        if (asked.repeats.lengths) append(lines, found.string, '\t');
        append(lines, found.start, '\t');
        append(lines, found.end, '\n');
        if (lines.size() >= batch_bytes) print(std::exchange(lines, ""));
    };
    find_repeats(*asked.plcp, asked.repeats, show, asked.settings);
    print(lines);
}

}  // namespace

verdict run_command(const request& asked, const options& settings) {
    const auto without_proof = [](report facts) { return verdict{std::move(facts), "", 0}; };
    switch (asked.action) {
        case command::build:
            return without_proof(
                write_plcp(asked.from, {*asked.output, asked.lengths_output}, asked.generation, settings));
        case command::bwt:
            return without_proof(write_bwt(asked.from, bwt_outputs_of(asked), asked.generation, settings));
        case command::lcp:
            return without_proof(write_lcp(asked.from, lcp_outputs_of(asked), asked.generation, settings));
        case command::thresholds:
            return without_proof(write_thresholds(
                asked.from, {asked.output->name, asked.samples, asked.number_bytes, asked.one_terminator}, settings));
        case command::cst:
            return without_proof(write_tree(asked.from, *asked.output, settings));
        case command::verify:
            return verify_plcp(asked.from, *asked.plcp, settings);
        case command::dump:
        case command::repeats:
            break;
    }
    throw std::logic_error(asked.action_name + " is no job");
}

void print_file(const request& asked) {
    asked.action == command::dump ? dump(asked) : print_repeats(asked);
}

}  // namespace plcp_em::cli
