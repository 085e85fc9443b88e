#include "command_options.hpp"

#include <CLI/CLI.hpp>
#include <array>

#include "values.hpp"

namespace plcp_em::cli {
namespace {

const std::string sdsl_number = std::to_string(PLCP_EM_PROGRAM_SDSL);

/// Leaves out which options need or exclude which, since the headings of the help say so.
class brief_formatter final : public CLI::Formatter {
    std::string make_option_opts(const CLI::Option* option) const override {
        return option->get_type_size() == 0 ? "" : " " + option->get_type_name();
    }
    std::string make_usage(const CLI::App* app, std::string name) const override {
        std::string usage = CLI::Formatter::make_usage(app, std::move(name));
        for (const char* required : {"-o", "--min-length"}) {
            if (const CLI::Option* option = app->get_option_no_throw(required);
                option != nullptr && option->get_required())
                usage.insert(usage.size() - 1, std::string(" ") + required + " " + option->get_type_name());
        }
        return usage;
    }
};

/// Adds an option whose value goes through `parse(option, value)` into `target`.
template <class t_target, class t_parse>
CLI::Option* add_parsed(CLI::App& app, const std::string& name, const std::string& value_name, t_target& target,
                        t_parse parse, const std::string& help) {
    const auto store = [long_name = name.substr(name.find(',') + 1), &target, parse](const std::string& value) {
        target = parse(long_name, value);
    };
    return app.add_option_function<std::string>(name, store, help)->type_name(value_name);
}

std::string not_empty(const std::string& option, const std::string& value) {
    if (value.empty()) throw usage_error(option + ": the value is empty");
    return value;
}

CLI::Option* add_string(CLI::App& app, const std::string& name, const std::string& value_name, std::string& target,
                        const std::string& help) {
    return add_parsed(app, name, value_name, target, not_empty, help);
}

template <class t_file>
CLI::Option* add_file(CLI::App& app, const std::string& name, std::optional<t_file>& target, const std::string& help) {
    const auto parse = [](const std::string& option, const std::string& value) {
        return t_file{not_empty(option, value)};
    };
    return add_parsed(app, name, name[0] == '-' ? "FILE" : "", target, parse, help);
}

/// As an option it takes one file each time, so that it cannot swallow a positional argument.
CLI::Option* add_texts(CLI::App& app, const std::string& name, std::vector<input_file>& target,
                       const std::string& help) {
    const auto store = [name, &target](const std::vector<std::string>& values) {
        for (const std::string& value : values) target.push_back({not_empty(name, value)});
    };
    CLI::Option* option = app.add_option_function<std::vector<std::string>>(name, store, help);
    return name[0] == '-' ? option->type_name("FILE")->allow_extra_args(false) : option->type_name("");
}

auto number_from(unsigned least, unsigned most) {
    return [=](const std::string& option, const std::string& value) {
        return static_cast<unsigned>(parse_number(option, value, least, most));
    };
}

std::uint64_t any_number(const std::string& option, const std::string& value) {
    return parse_number(option, value);
}

sdsl_format parse_generation(const std::string& option, const std::string& value) {
    return parse_number(option, value, 2, 3) == 2 ? sdsl_format::v2 : sdsl_format::v3;
}

/// For the files of any text.
void add_reading(CLI::App& app, request& asked) {
    text_options& form = asked.from.text_form;
    add_string(app, "--field", "NAME", form.field, "The field of JSON lines that holds the text [text]");
    app.add_flag("--pass-bad-lines", form.pass_bad_lines,
                 "Pass over lines that are malformed or lack it, and count them");
    app.add_flag("--no-unpack", form.no_unpack, "It only starts like a compressed file");
    add_file(app, "--files-from", asked.text_list, "More files of the text, one a line; - for standard input")
        ->type_name("LIST");
}

CLI::Option* add_text(CLI::App& app, request& asked) {
    app.option_defaults()->group("Text");
    add_parsed(app, "--format", "NAME", asked.from.text_form.format, parse_text_format,
               "raw, fasta, fastq, lines, jsonl, int_vector, uint16, uint32, uint64 or npy\n"
               "[by extension: .fa, .fq.gz and their kin, .sdsl; else raw]");
    app.add_flag("--keep-case", asked.from.text_form.keep_case, "Do not upper-case FASTA and FASTQ");
    app.add_flag("--no-separator", asked.from.text_form.no_separator,
                 "Join their records with nothing, as MONI does [byte 1]");
    add_parsed(app, "--width", "BITS", asked.from.fixed_width, number_from(1, 64),
               "Of an int_vector<BITS> of sdsl 2, whose header has none [8]");
    add_string(app, "--order", "SYMBOLS", asked.from.order, "How the letters sort, as in ACGTN [by byte value]");
    add_reading(app, asked);
    return add_texts(
        app, "TEXT", asked.from.text,
        "The text, in one file or more; - for standard input.\nIt may be compressed with gzip, xz, bzip2 or zstd");
}

/// A text, or a BWT with what is at hand beside it.
void add_text_or_bwt(CLI::App& app, request& asked) {
    CLI::Option* text = add_text(app, asked);
    app.option_defaults()->group("From a BWT instead of TEXT");
    CLI::Option* bwt =
        add_file(app, "--bwt", asked.from.bwt, "An sdsl int_vector, raw bytes, or the file of another tool")
            ->excludes(text);
    bwt_options& form = asked.from.bwt_form;
    const std::array dependents = {
        add_file(app, "--isa", asked.from.isa, "Its ISA samples, or its whole ISA; saves time"),
        add_texts(app, "--text", asked.from.text, "Its text; saves time"),
        add_parsed(app, "--bwt-format", "NAME", form.format, parse_bwt_format,
                   "int_vector, raw, ropebwt, gsufsort, fmd, bre, rl_bwt, heads\nor sga [by content]"),
        add_file(app, "--bwt-lengths", form.run_lengths, "The lengths of its runs, if it holds their heads [NAME.len]"),
        add_parsed(app, "--terminator", "BYTE", form.terminator, parse_byte, "Of a raw BWT [0, $ or #]"),
        add_parsed(app, "--primary", "N", form.primary, any_number,
                   "The rank of the terminator that a raw BWT omits,\nas divsufsort and libsais return it")};
    for (CLI::Option* option : dependents) option->needs(bwt);
}

CLI::Option* add_collection(CLI::App& app, request& asked) {
    app.option_defaults()->group("Many strings");
    const auto set = [&asked] { asked.from.shape = string_shape::collection; };
    CLI::Option* flag =
        app.add_flag_callback("--collection", set, "Each record or line is a string, with a terminator of its own");
    app.add_flag("--both-strands", asked.from.text_form.both_strands,
                 asked.action == command::matches ? "A match on the other strand counts too"
                                                  : "Follow each string with its reverse complement");
    add_parsed(app, "--separator", "N", asked.from.text_form.separator, parse_symbol,
               "The symbol that ends each string of integers or raw bytes [0]");
    if (asked.action == command::lcp) {
        CLI::Option* da = add_file(app, "--da", asked.da_output, "Write the document array too, as raw integers");
        add_parsed(app, "--da-bytes", "N", asked.da_bytes, number_from(1, 8), "Of each of those [4]")->needs(da);
    }
    if (asked.action != command::bwt && asked.action != command::thresholds && asked.action != command::verify) {
        add_file(app, "--lengths", asked.lengths_output, "Write the strings' lengths too, as an sdsl int_vector<>");
        add_file(app, "--names", asked.names_output, "Write the records' names too, one a line");
    }
    return flag;
}

void add_plain(CLI::App& app, request& asked) {
    CLI::Option* plain = app.add_flag("--plain", asked.plain, "Write its letters alone, as other tools read them");
    add_parsed(app, "--terminator", "BYTE", asked.plain_terminator, parse_byte, "With --plain [$]")->needs(plain);
}

CLI::Option* add_shapes(CLI::App& app, request& asked) {
    CLI::Option* collection = add_collection(app, asked);
    const auto set = [&asked] { asked.from.shape = string_shape::circular; };
    return app.add_flag_callback("--circular", set, "The string is circular, and has no terminator")
        ->group("Text")
        ->excludes(collection);
}

void add_output(CLI::App& app, request& asked, const std::string& what) {
    add_file(app, "-o,--output", asked.output, what)->required();
    add_parsed(app, "--sdsl", "2|3", asked.generation, parse_generation,
               "The generation of sdsl that will read it [" + sdsl_number + "]");
}

void add_array_output(CLI::App& app, request& asked, const std::string& what) {
    add_output(app, asked, what + ", as an sdsl int_vector<>, or as NumPy's\nif FILE ends in .npy");
    add_parsed(app, "--bytes", "N", asked.number_bytes, number_from(1, 8),
               "Write raw little-endian integers of 1 to 8 bytes instead");
}

void add_match_options(CLI::App& app, request& asked) {
    match_request& wanted = asked.matches;
    CLI::Option* with = add_parsed(app, "--with", "any|earlier", wanted.with, parse_partner,
                                   "The other copy starts anywhere else, or at an earlier position");
    CLI::Option* files =
        add_texts(app, "--reference", wanted.reference, "Or in this file, which is read as TEXT is; may be repeated")
            ->excludes(with);
    add_parsed(app, "--reference-strings", "A:B", wanted.reference_strings, parse_strings,
               "Or in the strings A to B - 1 of a collection")
        ->excludes(with, files);
    app.callback([&app] {
        if (app.count("--with") + app.count("--reference") + app.count("--reference-strings") == 0)
            throw usage_error("give --with any, --with earlier, or --reference FILE");
    });
    add_parsed(app, "--min-length", "L", wanted.min_length, any_number,
               "Only values from L on are exact; saves time [1]");
}

void add_dedup_options(CLI::App& app, request& asked) {
    dedup_request& wanted = asked.cuts;
    add_texts(app, "FILES", asked.from.text, "The corpus. Each file may be compressed with gzip, xz, bzip2 or zstd");
    add_file(app, "-o,--output", asked.output, "Gets a file of the same name for each")->type_name("DIR")->required();
    add_parsed(app, "--min-length", "L", wanted.min_length, number_from(1, ~0U),
               "The shortest repeat that is cut, in bytes or tokens")
        ->required();
    CLI::Option* keep =
        add_parsed(app, "--keep", "first|none", wanted.keep, parse_kept_copy, "Of the copies of a passage [first]");
    add_texts(app, "--against", wanted.against, "Cut only what occurs in this file; may be repeated")->excludes(keep);
    app.add_flag("--annotate", wanted.annotate, "Cut nothing, but add sa_remove_ranges to each document");
    app.option_defaults()->group("Corpus");
    add_parsed(app, "--format", "NAME", asked.from.text_form.format, parse_text_format,
               "jsonl, lines, npy, uint16, uint32, uint64 or raw\n[by extension: .jsonl, .ndjson, .json, .txt, .npy]");
    add_parsed(app, "--separator", "N", asked.from.text_form.separator, parse_symbol,
               "The token that ends each document [0]");
    add_reading(app, asked);
}

void add_job_options(CLI::App& app, request& asked) {
    app.option_defaults()->group("Resources");
    options& settings = asked.settings;
    add_parsed(app, "-m,--mem", "SIZE", settings.ram_bytes, parse_size,
               "RAM for buffers: at least 1M, or a share such as 50% [256M]");
    add_parsed(app, "-t,--threads", "N", settings.threads, number_from(0, 4096),
               "[every CPU that the process may use]");
    add_string(app, "-T,--tmp", "DIR", settings.scratch_dir,
               asked.action == command::verify ? "Folder for scratch [that of PLCP, or $TMPDIR if it is read-only]"
                                               : "Folder for scratch [that of the output]");
    CLI::Option* checkpoint =
        add_string(app, "--checkpoint", "DIR", settings.checkpoint_dir,
                   "Save the work in this folder, so that the same command\ncan go on from there if it is stopped");
    add_parsed(app, "--checkpoint-every", "DURATION", settings.checkpoint_every, parse_duration,
               "As 90s, 30m, 12h, 2d or 1-12:00:00; 0 saves at every chance\n[saves take about 5% of the time]")
        ->needs(checkpoint);
    add_parsed(app, "--time-limit", "DURATION", settings.time_limit, parse_duration,
               "Save before this time is up, and exit with 75")
        ->needs(checkpoint);
    add_parsed(app, "--access", "NAME", settings.access, parse_access,
               "The way to the disk: cached, advised or direct\n[chosen from the RAM that the machine has left]");
    if (asked.action != command::bwt && asked.action != command::sa && asked.action != command::verify) {
        add_parsed(app, "--max-rounds", "N", settings.max_rounds, any_number,
                   "Rounds before longer values are compared in the text\n[chosen from the data]");
    }
    app.option_defaults()->group("Reporting");
    app.add_flag("-q,--quiet", asked.quiet, "No progress bar, log or summary");
    app.add_flag("--json", asked.json, "The summary as JSON, on standard output");
}

void add_options(CLI::App& app, request& asked) {
    switch (asked.action) {
        case command::build:
            add_output(app, asked, "The PLCP file");
            add_text_or_bwt(app, asked);
            add_shapes(app, asked);
            break;
        case command::bwt:
            add_output(app, asked, "The BWT, as an sdsl int_vector");
            add_file(app, "--isa", asked.isa_output, "Write its ISA samples too");
            add_plain(app, asked);
            add_text(app, asked);
            add_shapes(app, asked);
            break;
        case command::sa:
            add_array_output(app, asked, "The suffix array");
            app.add_flag("--drop-terminator", asked.drop_terminator, "Leave out its row, as divsufsort and pSAscan do");
            add_text_or_bwt(app, asked);
            add_shapes(app, asked)->group("");  // the library says why it refuses a circular string
            break;
        case command::lcp:
            add_array_output(app, asked, "The LCP array");
            add_file(app, "--sa", asked.sa_output, "Write the suffix array too");
            add_parsed(app, "--sa-bytes", "N", asked.sa_bytes, number_from(1, 8), "Of each of its values [as --bytes]")
                ->needs("--sa");
            add_text_or_bwt(app, asked);
            add_collection(app, asked);
            break;
        case command::matches:
            add_output(app, asked, "The lengths, in the form of a PLCP file");
            add_match_options(app, asked);
            add_text_or_bwt(app, asked);
            add_shapes(app, asked)->group("");
            break;
        case command::dedup:
            add_dedup_options(app, asked);
            break;
        case command::thresholds:
            add_file(app, "-o,--output", asked.output, "Of the files .bwt.heads, .bwt.len, .thr and .thr_pos")
                ->type_name("PREFIX")
                ->required();
            app.add_flag("--samples", asked.samples, "Write .ssa and .esa too: the suffix array at the runs' ends");
            app.add_flag("--one-terminator", asked.one_terminator,
                         "Write all terminators but the first as %, as Movi needs");
            add_parsed(app, "--bytes", "N", asked.number_bytes, number_from(1, 8),
                       "Of each number [5, or 6 for more than 2^40 symbols]");
            add_text_or_bwt(app, asked);
            add_collection(app, asked);
            break;
        case command::cst:
            add_output(app, asked, "The tree, for sdsl::load_from_file");
            add_text_or_bwt(app, asked);
            app.footer("Its largest part is held in RAM, outside --mem.");
            break;
        case command::dump:
            add_file(app, "FILE", asked.plcp, "A PLCP file, ISA samples, or any other array that plcp-em writes")
                ->required();
            add_file(app, "-o,--output", asked.output, "Write raw integers there, or NumPy's if it ends in .npy");
            add_parsed(app, "--bytes", "N", asked.number_bytes, number_from(1, 8),
                       "Of each raw integer, in the input and in the output [8 there]");
            add_parsed(app, "--range", "A:B", asked.range, parse_range, "Positions A to B - 1; either may be left out");
            return;
        case command::repeats:
            add_file(app, "PLCP", asked.plcp, "Match lengths, or a PLCP file")->required();
            add_parsed(app, "--min-length", "L", asked.repeats.min_length, any_number,
                       "The shortest repeat that counts")
                ->required();
            add_file(
                app, "--lengths", asked.repeats.lengths,
                "Of a collection's strings, as build writes them.\nEach line then starts with its string, as in BED");
            add_file(app, "--names", asked.repeats.names, "Of those strings, to print in place of their numbers")
                ->needs("--lengths");
            app.add_flag("--starts", asked.repeats.starts_only, "Only the positions at which such a repeat starts");
            return;
        case command::verify:
            add_file(app, "PLCP", asked.plcp, "The PLCP file, linear or circular")->required();
            add_text_or_bwt(app, asked);
            add_collection(app, asked);
            break;
    }
    add_job_options(app, asked);
}

struct command_entry {
    command action;
    const char *name, *help;
};

constexpr std::array<command_entry, 11> commands = {
    {{command::build, "build", "Build the succinct PLCP array of a text or a BWT"},
     {command::bwt, "bwt", "Build the BWT and ISA samples of a text"},
     {command::sa, "sa", "Build the suffix array"},
     {command::lcp, "lcp", "Build the LCP array, in rank order"},
     {command::matches, "matches", "Find how long the longest match at each position is"},
     {command::dedup, "dedup", "Copy a corpus of documents without its repeats"},
     {command::thresholds, "thresholds", "Build the runs and thresholds that Movi and MONI start from"},
     {command::cst, "cst", "Build an sdsl::cst_sct3<csa_wt<>, lcp_support_sada<>>"},
     {command::dump, "dump", "Print the values of a PLCP file or another array, or convert them"},
     {command::repeats, "repeats", "Print the repeated passages that match lengths show"},
     {command::verify, "verify", "Check a PLCP file against its text or BWT"}}};

}  // namespace

std::vector<request> add_commands(CLI::App& app) {
    app.name("plcp-em")->description("Builds the succinct PLCP array, and what follows from it, in external memory.");
    app.set_version_flag("--version", "plcp-em " PLCP_EM_PROGRAM_VERSION " (sdsl " + sdsl_number + ")");
    app.require_subcommand(0, 1);
    app.formatter(std::make_shared<brief_formatter>());

    std::vector<request> requests(commands.size());
    for (size_t i = 0; i < commands.size(); ++i) {
        requests[i].action = commands[i].action;
        requests[i].action_name = commands[i].name;
        add_options(*app.add_subcommand(commands[i].name, commands[i].help), requests[i]);
    }
    app.footer(
        "Example: plcp-em build genome.fa.gz -o genome.plcp --mem 64M\n"
        "Each command has its own --help. Exit codes: 2 usage, 3 input, 4 I/O, 75 time limit, 128 + N signal N.");
    return requests;
}

}  // namespace plcp_em::cli
