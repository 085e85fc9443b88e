#include "summary.hpp"

#include "flags.hpp"
#include "json.hpp"
#include "process.hpp"
#include "units.hpp"

namespace plcp_em::cli {
namespace {

const char* name_of(file_role role) {
    constexpr std::array names{"text",  "bwt", "isa", "sa",      "plcp", "lcp", "cst",     "da",    "lengths",
                               "heads", "len", "thr", "thr_pos", "ssa",  "esa", "matches", "names", "values"};
    return names.at(static_cast<size_t>(role));
}

constexpr size_t max_listed_files = 10;

void add_file(json& all, const file_report& note) {
    json& file = all[note.written_bytes ? "outputs" : "inputs"][name_of(note.role)];
    file = {{"path", note.name}, {"format", note.role == file_role::index ? "cst_sct3" : note.format}};
    if (!note.compression.empty()) file["compression"] = note.compression;
    if (!note.text) return;
    file["paths"] = json::array();
    file["gzip"] = note.text->gzip;
    file["records"] = note.text->records;
    file["length"] = note.text->length;
}

/// What a whole job and one of its phases both report.
template <class t_report>
void add_cost(json& to, const t_report& cost) {
    to["seconds"] = cost.seconds;
    to["bytes_read"] = cost.bytes_read;
    to["bytes_written"] = cost.bytes_written;
    to["peak_disk_bytes"] = cost.peak_disk_bytes;
}

/// What is as it was asked for, but easy to overlook.
std::vector<std::string> notes_on(const request& asked, const verdict& done, const text_summary& text) {
    if (done.facts.shape == string_shape::collection || text.records() < 2) return {};
    if (asked.action == command::matches) return {};  // it warns
    return {"the " + show_count(text.records(), "record") + " are one string, so matches may cross records; " +
            (asked.action == command::cst ? "in build and lcp, " : "") + "--collection keeps them apart"};
}

/// With an empty list of paths.
json as_json(const request& asked, const verdict& done, const text_summary& text) {
    const report& cost = done.facts;
    json all = {{"command", asked.action_name},
                {"inputs", json::object()},
                {"outputs", json::object()},
                {"circular", cost.shape == string_shape::circular},
                {"collection", cost.shape == string_shape::collection},
                {"n", cost.n},
                {"strings", cost.strings},
                {"sigma", cost.sigma},
                {"rounds", cost.rounds},
                {"max_lcp", cost.max_lcp},
                {"threads", cost.threads},
                {"resumed", cost.resumed},
                {"sorted_in_ram", false},
                {"warnings", json::array()},
                {"notes", notes_on(asked, done, text)},
                {"ram_bytes", asked.settings.ram_bytes},
                {"peak_rss_bytes", peak_resident_bytes()}};
    for (const std::string& warning : cost.warnings) all["warnings"].push_back(with_flags(warning));
    if (text.files() > 0) add_file(all, text.total(cost.shape, asked.from.text_form));
    for (const file_report& file : cost.files) add_file(all, file);
    add_cost(all, cost);
    for (const phase_report& phase : cost.phases) {
        json& entry = all["phases"].emplace_back(json{{"name", phase.name}});
        add_cost(entry, phase);
        entry["serial_seconds"] = phase.serial_seconds;
        entry["waiting_seconds"] = phase.waiting_seconds;
    }
    if (asked.action == command::verify) {
        all["proved"] = done.proved;
        all["error_probability"] = done.error_probability;
    }
    return all;
}

/// The paths go out one by one, since they may be very many.
void print_json(const json& all, const request& asked) {
    const std::string line = dumped(all) + "\n", opening = "\"paths\":[";  // in a string, its quotes would be escaped
    if (asked.from.text.empty()) return print(line);
    const size_t cut = line.find(opening) + opening.size();
    std::string some = line.substr(0, cut);
    for (const std::vector<input_file>* paths : {&asked.from.text, &asked.matches.reference}) {
        for (const input_file& path : *paths) {
            some += (&path == asked.from.text.data() ? "" : ",") + dumped(path.name);
            if (some.size() >= 16 * kib) print(std::exchange(some, ""));
        }
    }
    print(some + line.substr(cut));
}

std::string facts_line(const request& asked, const verdict& done) {
    std::string line =
        "n = " + show_count(done.facts.n) + (done.facts.shape == string_shape::circular ? " (circular)" : "");
    if (done.facts.shape == string_shape::collection) line += " in " + show_count(done.facts.strings, "string");
    if (done.facts.sigma > 0) line += ", sigma = " + show_count(done.facts.sigma);
    if (asked.action == command::bwt || asked.action == command::sa) return line;
    if (asked.action != command::verify) line += ", " + show_count(done.facts.rounds, "round");
    return line + ", largest LCP " + show_count(done.facts.max_lcp);
}

std::string cost_line(const report& cost) {
    const double disk_per_symbol = static_cast<double>(cost.peak_disk_bytes) / static_cast<double>(cost.n);
    return (cost.seconds < 60 ? show_fixed(cost.seconds, 2) + " s"
                              : show_duration(static_cast<std::uint64_t>(cost.seconds))) +
           " on " + show_count(cost.threads, "thread") + ", peak RAM " + show_size(peak_resident_bytes()) +
           ", peak disk " + show_size(cost.peak_disk_bytes) +
           (cost.n < mib ? "" : " (" + show_fixed(disk_per_symbol, 2) + " B/sym)");
}

std::string shown_name(const std::string& name) {
    return name == "-" ? "standard input" : name;
}

std::string file_line(const request& asked, const file_report& file) {
    if (file.written_bytes) {
        const bool is_for_sdsl = file.format != "raw" && file.format != "npy" && file.format != "lines";
        const std::string reader = asked.generation == sdsl_format::v2 ? " for sdsl 2" : " for sdsl 3";
        return "wrote  " + file.name + ": " + name_of(file.role) + (is_for_sdsl ? reader : ", " + file.format) + ", " +
               show_size(*file.written_bytes);
    }
    std::string line =
        "read   " + shown_name(file.name) + ": " + file.format + (file.role == file_role::bwt ? " BWT" : "");
    const auto is_it = [&](const input_file& each) { return each.name == file.name; };
    if (std::any_of(asked.matches.reference.begin(), asked.matches.reference.end(), is_it)) line += " reference";
    if (!file.compression.empty()) line += " (" + file.compression + ")";
    if (const std::optional<text_report>& text = file.text) {
        line += ", ";
        if (text->records > 0) line += show_count(text->records, "record") + ", ";
        line += show_count(text->length, text->format == text_format::raw ? "byte" : "symbol");
    }
    return file.remarks.empty() ? line : line + ", " + file.remarks;
}

std::string as_text(const request& asked, const verdict& done, const text_summary& read) {
    std::string text;
    for (const file_report& file : read.first_files()) text += file_line(asked, file) + "\n";
    if (read.files() > max_listed_files)
        text += "read   and " + show_count(read.files() - max_listed_files, "more file") + "\n";
    for (const file_report& file : done.facts.files) text += file_line(asked, file) + "\n";
    text += "text   " + facts_line(asked, done) + "\n";
    for (const std::string& note : notes_on(asked, done, read)) text += "note   " + note + "\n";
    text += "took   " + cost_line(done.facts) + "\n";
    return text;
}

std::string proof_text(const verdict& done, const std::string& path) {
    std::ostringstream text;
    text << shown_name(path) << ": OK\n"
         << "proved: " << done.proved << "\n"
         << "a wrong file passes with probability at most " << std::setprecision(2) << done.error_probability << "\n";
    return text.str();
}

}  // namespace

void text_summary::add(const file_report& file) {
    if (files_++ < max_listed_files) first_files_.push_back(file);
    if (!total_) return static_cast<void>(total_ = file);
    if (!file.compression.empty()) total_->compression = file.compression;
    text_report& sum = total_->text.value();
    const text_report& more = file.text.value();
    sum.gzip = sum.gzip || more.gzip;
    sum.records += more.records;
    sum.length += more.length;
    joints_ += more.records > 0 ? 1 : 0;
}

file_report text_summary::total(string_shape shape, const text_options& form) const {
    file_report all = total_.value();
    if (shape != string_shape::collection && !form.no_separator) all.text.value().length += joints_;
    return all;
}

void print_summary(const request& asked, const verdict& done, const text_summary& text) {
    if (asked.json) return print_json(as_json(asked, done, text), asked);
    if (asked.quiet) return;
    print_aside(as_text(asked, done, text));
    if (asked.action == command::verify) print(proof_text(done, asked.plcp->name));
}

void print_summary(const request& asked, const verdict& done, const corpus_summary& corpus) {
    if (asked.json) {
        const std::string all = dumped(as_json(asked, done, {}));
        print(all.substr(0, all.size() - 1));
        corpus.print_members(asked);
        print("}\n");
    } else if (!asked.quiet) {
        corpus.print_lines(asked);
        print_aside("took   " + cost_line(done.facts) + "\n");
    }
}

}  // namespace plcp_em::cli
