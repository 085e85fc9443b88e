#include "settle.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

namespace plcp_em::cli {
namespace {

auto outputs_of(const request& asked) {
    return std::array{asked.output,    asked.isa_output,     asked.da_output,
                      asked.sa_output, asked.lengths_output, asked.names_output};
}

std::filesystem::path resolved(const output_file& file) {
    std::error_code failure;
    const auto path = std::filesystem::weakly_canonical(std::filesystem::absolute(file.name, failure), failure);
    return failure ? std::filesystem::path(file.name) : path;
}

void refuse_conflicts(const request& asked) {
    const bwt_options& form = asked.from.bwt_form;
    const text_options& text_form = asked.from.text_form;
    if (asked.action == command::dedup && asked.from.text.empty()) throw usage_error("FILES is required");
    if (asked.action != command::dedup && text_form.format != text_format::jsonl &&
        (text_form.field != text_options().field || text_form.pass_bad_lines))
        throw usage_error("--field and --pass-bad-lines are for JSON lines; give --format jsonl");
    if (asked.action != command::dump && asked.action != command::repeats && asked.from.text.empty() && !asked.from.bwt)
        throw usage_error(asked.action == command::bwt ? "TEXT is required" : "name a TEXT, or a --bwt FILE");
    if (form.terminator && form.primary) throw usage_error("--terminator and --primary exclude each other");
    if (asked.from.shape == string_shape::circular && (form.terminator || form.primary)) {
        throw usage_error("a --circular BWT has no terminator, so --terminator and --primary do not apply");
    }
    if (asked.from.text.empty() && asked.from.text_form.format != text_format::by_extension) {
        throw usage_error("--format describes a text, and none is given; for a BWT, see --bwt-format");
    }
    if (asked.from.text.empty() && asked.from.text_form.both_strands)
        throw usage_error("--both-strands adds to a text, and none is given");
    if (asked.from.text.empty() && (asked.from.text_form.no_separator || asked.from.text_form.no_unpack))
        throw usage_error("--no-separator and --no-unpack describe a text, and none is given");
    if (asked.from.text.empty() && asked.from.text_form.separator)
        throw usage_error("--separator describes a text, and none is given; for a BWT, see --terminator");
    const auto is_dash = [](const auto& file) { return file && file->name == "-"; };
    const std::array others{asked.from.bwt,  asked.from.isa,        asked.plcp,         form.run_lengths,
                            asked.text_list, asked.repeats.lengths, asked.repeats.names};
    const auto dashes_in = [](const std::vector<input_file>& files) {
        return std::count_if(files.begin(), files.end(), [](const input_file& file) { return file.name == "-"; });
    };
    if (std::count_if(others.begin(), others.end(), is_dash) + dashes_in(asked.from.text) +
            dashes_in(asked.matches.reference) + dashes_in(asked.cuts.against) >
        1)
        throw usage_error("only one input can be standard input");
    if (const auto outputs = outputs_of(asked); std::any_of(outputs.begin(), outputs.end(), is_dash)) {
        throw usage_error("an output is renamed into place when it is whole, so it cannot be '-'; name a file");
    }
    if (asked.isa_output && resolved(*asked.isa_output) == resolved(*asked.output)) {
        throw usage_error("--output and --isa name the same file; choose two");
    }
    if (asked.action == command::cst && asked.generation != compiled_sdsl) {
        throw usage_error("this program is compiled with sdsl " + std::to_string(PLCP_EM_PROGRAM_SDSL) +
                          ", and only sdsl can lay out its " +
                          "trees; for the other generation, build plcp-em with another -DPLCP_EM_SDSL");
    }
}

/// Puts all files of the text in the place of the words that stand for them.
void list_text_files(request& asked, const command_line& words) {
    for (std::vector<input_file>* files : {&asked.from.text, &asked.matches.reference, &asked.cuts.against}) {
        for (const input_file& word : std::exchange(*files, {})) words.add_files(word.name, *files);
    }
    if (!asked.text_list) return;
    add_listed_files(asked.text_list->name, asked.from.text);
    for (const std::optional<output_file>& output : outputs_of(asked)) {
        std::error_code missing;
        if (!output || !std::filesystem::equivalent(output->name, asked.text_list->name, missing)) continue;
        throw input_error(output->name + ": the output path is also the list of inputs; choose another output");
    }
}

/// Empty, which stands for $TMPDIR, if the command writes no output and cannot write beside its input.
std::string default_scratch_dir(const request& asked) {
    std::error_code failure;               // a pipe has no folder
    if (asked.action == command::dedup) {  // its folder is created only once the corpus has been read
        std::filesystem::path dir = resolved(*asked.output);
        while (!std::filesystem::is_directory(dir, failure) && dir.has_relative_path()) dir = dir.parent_path();
        return dir;
    }
    if (asked.output) {
        const std::string dir =
            (std::filesystem::is_symlink(asked.output->name, failure) ? resolved(*asked.output)
                                                                      : std::filesystem::path(asked.output->name))
                .parent_path();
        return dir.empty() ? "." : dir;
    }
    const std::string dir = std::filesystem::canonical(asked.plcp->name, failure).parent_path();
    return ::access(dir.c_str(), W_OK) == 0 ? dir : "";
}

}  // namespace

void settle(request& asked, const command_line& words) {
    list_text_files(asked, words);
    refuse_conflicts(asked);
    if (asked.settings.scratch_dir.empty()) asked.settings.scratch_dir = default_scratch_dir(asked);
    if (asked.action == command::dedup) asked.cuts.folder = asked.output->name;
    if (asked.action == command::dump) asked.quiet = true;
    if (!asked.matches.reference.empty() || asked.matches.reference_strings)
        asked.matches.with = match_partner::reference;
}

}  // namespace plcp_em::cli
