// JSON lines through `dedup`'s two readings, beside nlohmann's parser.
#include <nlohmann/json.hpp>

#include "api/dedup/cutter.hpp"
#include "fuzz.hpp"

using namespace plcp_em;

namespace {

struct reading {
    format::corpus all;
    format::file_totals totals;
};

reading read_json(io::job& job, std::string_view data, const text_options& how) {
    format::corpus_reader reader(job, "input", how);
    format::corpus_file file(job, {"input", data}, how);
    const format::file_totals totals = reader.read(file);
    return {reader.finish(format::nul_codes::raised), totals};
}

/// What that parser takes as one document, ours must take as the same.
void compare_first_line(io::job& job, std::string_view line, const text_options& how) {
    if (line.find('\0') != std::string_view::npos || line.size() > 1000) return;  // it stops at NUL, and nests deeper
    const nlohmann::json parsed = nlohmann::json::parse(line, nullptr, false);
    if (!parsed.is_object() || !parsed.contains("text") || !parsed["text"].is_string()) return;
    const format::packed_array text = read_json(job, line, how).all.text;
    std::vector<u64> expected;
    for (const char byte : parsed["text"].get<std::string>())
        expected.push_back(static_cast<u8>(byte) + text.width / 16);
    expected.push_back(0);
    fuzz::require(fuzz::values_of(job, text) == expected);
}

/// Cuts three symbols of every five, as far as they lie in one document.
format::packed_array some_matches(const std::vector<u64>& text, std::vector<u64>& words) {
    words.assign(words_for(2 * text.size()), 0);
    for (u64 at = 0, end = 0; at < text.size(); ++at) {
        for (end = std::max(end, at); at % 5 == 1 && end < at + 3 && text[end] != 0;) ++end;
        words[(end + at) / 64] |= u64{1} << (end + at) % 64;
    }
    return {fuzz::source_of(as_bytes(span<const u64>(words))), 0, 2 * text.size(), 1};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    return fuzz::run([&](io::job& job) {
        text_options how{text_format::jsonl};
        how.pass_bad_lines = how.no_unpack = true;
        const std::string_view input = as_chars(const_bytes(data, size));
        compare_first_line(job, input.substr(0, input.find('\n')), how);
        const reading first = read_json(job, input, how);

        std::vector<u64> words;
        api::cut_list cuts(job, first.all.documents, some_matches(fuzz::values_of(job, first.all.text), words), 1);
        std::string output;
        io::function_sink out([&](const_bytes some) { output += as_chars(some); });
        format::corpus_file file(job, {"input", input}, how);
        dedup_request wanted;
        wanted.annotate = size % 2 == 0;
        api::cutter documents(job, file, wanted, out);
        dedup_counts counts;
        try {
            while (counts.documents_in < first.totals.documents) documents.copy_document(cuts, counts);
        } catch (const input_error&) {
            fuzz::require(false);  // the input has not changed
        }
        file.in.pass(~u64{0}, &out);
        const format::file_totals again = read_json(job, output, how).totals;
        fuzz::require(again.documents == counts.documents_out && again.bad_lines == first.totals.bad_lines);
        fuzz::require(again.text_bytes <= counts.bytes_out + counts.documents_out);  // two lone surrogates may have met
    });
}
