#include "summary.hpp"

#include <nlohmann/json.hpp>

#include "process.hpp"
#include "units.hpp"

namespace plcp_em::cli {
namespace {

using json = nlohmann::ordered_json;

const char* name_of(file_role role) {
    constexpr std::array names{"text", "bwt", "isa", "sa", "plcp", "lcp", "cst", "da", "lengths"};
    return names.at(static_cast<size_t>(role));
}

void add_file(json& all, const file_report& note, string_shape shape) {
    json& file = all[note.written_bytes ? "outputs" : "inputs"][name_of(note.role)];
    if (file.is_null())
        file = {{"path", note.name}, {"format", note.role == file_role::index ? "cst_sct3" : note.format}};
    if (!note.compression.empty()) file["compression"] = note.compression;
    if (!note.text) return;
    // Several files of a text stand as one. A byte joins the records of two.
    const std::uint64_t joint =
        file.contains("paths") && note.text->records > 0 && shape != string_shape::collection ? 1 : 0;
    file["paths"].push_back(note.name);
    file["gzip"] = file.value("gzip", false) || note.text->gzip;
    file["records"] = file.value("records", std::uint64_t{0}) + note.text->records;
    file["length"] = file.value("length", std::uint64_t{0}) + joint + note.text->length;
}

/// What a whole job and one of its phases both report.
template <class t_report>
void add_cost(json& to, const t_report& cost) {
    to["seconds"] = cost.seconds;
    to["bytes_read"] = cost.bytes_read;
    to["bytes_written"] = cost.bytes_written;
    to["peak_disk_bytes"] = cost.peak_disk_bytes;
}

std::string as_json(const request& asked, const verdict& done) {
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
                {"sorted_in_ram", false},
                {"warnings", cost.warnings},
                {"ram_bytes", asked.settings.ram_bytes},
                {"peak_rss_bytes", peak_resident_bytes()}};
    for (const file_report& file : cost.files) add_file(all, file, cost.shape);
    add_cost(all, cost);
    for (const phase_report& phase : cost.phases) {
        json& entry = all["phases"].emplace_back(json{{"name", phase.name}});
        add_cost(entry, phase);
        entry["serial_seconds"] = phase.serial_seconds;
    }
    if (asked.action == command::verify) {
        all["proved"] = done.proved;
        all["error_probability"] = done.error_probability;
    }
    // A path is bytes, but JSON is Unicode: what is not UTF-8 becomes U+FFFD.
    return all.dump(-1, ' ', false, json::error_handler_t::replace) + "\n";
}

std::string facts_line(const request& asked, const verdict& done) {
    std::string line =
        "n = " + show_count(done.facts.n) + (done.facts.shape == string_shape::circular ? " (circular)" : "");
    if (done.facts.shape == string_shape::collection) line += " in " + show_count(done.facts.strings, "string");
    if (done.facts.sigma > 0) line += ", sigma = " + show_count(done.facts.sigma);
    if (asked.action == command::bwt) return line;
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
        const std::string reader = asked.generation == sdsl_format::v2 ? " for sdsl 2" : " for sdsl 3";
        return "wrote  " + file.name + ": " + name_of(file.role) + (file.format == "raw" ? ", raw" : reader) + ", " +
               show_size(*file.written_bytes);
    }
    std::string line =
        "read   " + shown_name(file.name) + ": " + file.format + (file.role == file_role::bwt ? " BWT" : "");
    if (!file.compression.empty()) line += " (" + file.compression + ")";
    if (const std::optional<text_report>& text = file.text) {
        line += ", ";
        if (text->records > 0) line += show_count(text->records, "record") + ", ";
        line += show_count(text->length, text->format == text_format::raw ? "byte" : "symbol");
    }
    return file.remarks.empty() ? line : line + ", " + file.remarks;
}

std::string as_text(const request& asked, const verdict& done) {
    std::string text;
    for (const file_report& file : done.facts.files) text += file_line(asked, file) + "\n";
    text += "text   " + facts_line(asked, done) + "\n";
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

void print_summary(const request& asked, const verdict& done) {
    if (asked.json) return print(as_json(asked, done));
    if (asked.quiet) return;
    print_aside(as_text(asked, done));
    if (asked.action == command::verify) print(proof_text(done, asked.plcp->name));
}

}  // namespace plcp_em::cli
