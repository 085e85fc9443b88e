#include "commands.hpp"

#include <array>
#include <charconv>

#include "process.hpp"

namespace plcp_em::cli {
namespace {

bwt_outputs bwt_outputs_of(const request& asked) {
    return {*asked.output, asked.isa_output, asked.plain ? std::optional(asked.plain_terminator) : std::nullopt};
}

lcp_outputs lcp_outputs_of(const request& asked) {
    lcp_outputs all{{*asked.output, asked.lcp_bytes}, std::nullopt, asked.lengths_output};
    if (asked.da_output) all.da = array_output{*asked.da_output, asked.da_bytes};
    return all;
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
        case command::cst:
            return without_proof(write_tree(asked.from, *asked.output, settings));
        default:
            return verify_plcp(asked.from, *asked.plcp, settings);
    }
}

void dump(const request& asked) {
    std::string lines;
    const auto show = [&](const std::uint64_t* values, std::size_t count) {
        lines.clear();
        for (std::size_t i = 0; i < count; ++i) {
            std::array<char, 20> digits{};
            lines.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), values[i]).ptr) +=
                '\n';
        }
        print(lines);
    };
    try {
        read_values(*asked.plcp, {asked.range.first, asked.range.end, asked.lcp_bytes}, show, asked.settings);
    } catch (const std::out_of_range& mistake) {
        throw usage_error(std::string("--range ") + mistake.what());
    }
}

}  // namespace plcp_em::cli
