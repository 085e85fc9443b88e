#include "cli/summary.hpp"

#include <nlohmann/json.hpp>

#include "cli/process.hpp"
#include "cli/units.hpp"
#include "format/byte_stream.hpp"

namespace plcp_em::cli {
namespace {

using json = nlohmann::ordered_json;

json to_json(const std::vector<file_note>& notes) {
    json files = json::object();
    for (const file_note& note : notes) {
        json& file = files[note.role] = {{"path", note.path}, {"format", note.format}};
        if (!note.text) continue;
        file["gzip"] = note.text->gzip;
        file["records"] = note.text->records;
        file["length"] = note.text->length;
    }
    return files;
}

/// What a whole job and one of its phases both report.
template <class t_report>
void add_cost(json& to, const t_report& cost) {
    to["seconds"] = cost.seconds;
    to["bytes_read"] = cost.bytes_read;
    to["bytes_written"] = cost.bytes_written;
    to["peak_disk_bytes"] = cost.peak_disk_bytes;
}

std::string as_json(const request& asked, const summary& done) {
    const report& cost = done.cost;
    json all = {{"command", asked.action_name},
                {"inputs", to_json(done.inputs)},
                {"outputs", to_json(done.outputs)},
                {"circular", done.circular},
                {"n", cost.n},
                {"sigma", cost.sigma},
                {"rounds", cost.rounds},
                {"max_lcp", cost.max_lcp},
                {"threads", cost.threads},
                {"sorted_in_ram", done.sorted_in_ram},
                {"ram_bytes", asked.settings.ram_bytes},
                {"peak_rss_bytes", peak_resident_bytes()}};
    add_cost(all, cost);
    for (const phase_report& phase : cost.phases) {
        json& entry = all["phases"].emplace_back(json{{"name", phase.name}});
        add_cost(entry, phase);
        entry["serial_seconds"] = phase.serial_seconds;
    }
    if (done.verdict) {
        all["proved"] = done.verdict->proved;
        all["error_probability"] = done.verdict->error_probability;
    }
    // A path is bytes, but JSON is Unicode: what is not UTF-8 becomes U+FFFD.
    return all.dump(-1, ' ', false, json::error_handler_t::replace) + "\n";
}

std::string facts_line(const request& asked, const summary& done) {
    std::string line = "n = " + show_count(done.cost.n) + (done.circular ? " (circular)" : "");
    if (done.cost.sigma > 0) line += ", sigma = " + show_count(done.cost.sigma);
    if (asked.action == command::bwt) return line;
    if (asked.action != command::verify) line += ", " + show_count(done.cost.rounds, "round");
    return line + ", largest LCP " + show_count(done.cost.max_lcp);
}

std::string cost_line(const report& cost) {
    const double disk_per_symbol = static_cast<double>(cost.peak_disk_bytes) / static_cast<double>(cost.n);
    return (cost.seconds < 60 ? show_fixed(cost.seconds, 2) + " s" : show_duration(static_cast<u64>(cost.seconds))) +
           " on " + show_count(cost.threads, "thread") + ", peak RAM " + show_size(peak_resident_bytes()) +
           ", peak disk " + show_size(cost.peak_disk_bytes) +
           (cost.n < mib ? "" : " (" + show_fixed(disk_per_symbol, 2) + " B/sym)");
}

std::string as_text(const request& asked, const summary& done) {
    std::string text;
    for (const file_note& file : done.inputs) {
        text += "read   " + format::display_name({file.path}) + ": " + file.description + "\n";
    }
    for (const file_note& file : done.outputs) text += "wrote  " + file.path + ": " + file.description + "\n";
    text += "text   " + facts_line(asked, done) + "\n";
    text += "took   " + cost_line(done.cost) + "\n";
    if (done.sorted_in_ram) text += "note   the integer text was suffix-sorted by sdsl in RAM, outside --mem\n";
    return text;
}

std::string as_text(const verify::verdict& verdict, const std::string& path) {
    std::ostringstream text;
    text << format::display_name({path}) << ": OK\n"
         << "proved: " << verdict.proved << "\n"
         << "a wrong file passes with probability at most " << std::setprecision(2) << verdict.error_probability
         << "\n";
    return text.str();
}

}  // namespace

void print_summary(const request& asked, const summary& done) {
    if (asked.json) return print(as_json(asked, done));
    if (asked.quiet) return;
    print_aside(as_text(asked, done));
    if (done.verdict) print(as_text(*done.verdict, *asked.plcp));
}

}  // namespace plcp_em::cli
