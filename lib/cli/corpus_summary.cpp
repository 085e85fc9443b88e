#include "corpus_summary.hpp"

#include <filesystem>

#include "json.hpp"
#include "process.hpp"
#include "units.hpp"

namespace plcp_em::cli {
namespace {

std::string output_of(const request& asked, size_t file) {
    return asked.cuts.folder / std::filesystem::path(asked.from.text[file].name).filename();
}

std::string in_words(const dedup_counts& counts, const dedup_request& wanted) {
    const auto both = [](std::uint64_t documents, const char* what, std::uint64_t size_bytes) {
        return show_count(documents) + " " + what + " (" + show_size(size_bytes);
    };
    return both(counts.documents_in, counts.documents_in == 1 ? "document in" : "documents in", counts.bytes_in) +
           "), " + both(counts.documents_changed, "changed", counts.bytes_cut) +
           (wanted.annotate ? " marked), " : " cut), ") +
           both(counts.documents_dropped, "dropped", counts.bytes_dropped) + "), " +
           both(counts.documents_out, "out", counts.bytes_out) + ")" +
           (counts.bad_lines > 0 ? ", " + show_count(counts.bad_lines, "bad line") + " passed through\n" : "\n");
}

/// Without its opening brace.
std::string members_of(const dedup_counts& counts) {
    return json{{"documents_in", counts.documents_in},
                {"documents_changed", counts.documents_changed},
                {"documents_dropped", counts.documents_dropped},
                {"documents_out", counts.documents_out},
                {"bytes_in", counts.bytes_in},
                {"bytes_cut", counts.bytes_cut},
                {"bytes_dropped", counts.bytes_dropped},
                {"bytes_out", counts.bytes_out},
                {"bad_lines", counts.bad_lines}}
        .dump()
        .substr(1);
}

}  // namespace

void corpus_summary::print_lines(const request& asked) const {
    for (size_t file = 0; file < files.size(); ++file)
        print_aside("wrote  " + output_of(asked, file) + ": " + in_words(files[file], asked.cuts));
    print_aside("total  " + in_words(total, asked.cuts));
}

void corpus_summary::print_members(const request& asked) const {
    print(R"(,"total":{)" + members_of(total) + R"(,"files":[)");
    for (size_t file = 0; file < files.size(); ++file) {
        print((file == 0 ? "" : ",") + (R"({"input":)" + dumped(asked.from.text[file].name)) + R"(,"output":)" +
              dumped(output_of(asked, file)) + "," + members_of(files[file]));
    }
    print("]");
}

}  // namespace plcp_em::cli
