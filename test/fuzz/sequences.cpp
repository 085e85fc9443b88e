// FASTA and FASTQ, plain or compressed.
#include "format/text/sequence_parser.hpp"
#include "format/text/text_file.hpp"
#include "fuzz.hpp"
#include "io/job.hpp"

using namespace plcp_em;

namespace {

struct collector final : io::sink {
    void append(const_bytes data) override { values.insert(values.end(), data.begin(), data.end()); }
    std::vector<u64> values;
};

std::vector<u64> parse_byte_by_byte(io::job& job, const_bytes data, const text_options& how) {
    collector text;
    io::writer out(job.memory(), 16, text);
    format::sequence_parser parser(job, "input", how, out);
    for (size_t i = 0; i < data.size(); ++i) parser.feed(data.subspan(i, 1));
    parser.finish();
    out.flush();
    return text.values;
}

/// Visible symbols, with one separator between any two records.
void check_shape(const std::vector<u64>& text, u64 records, const text_options& how) {
    u64 previous = format::record_separator, separators = 0;
    for (const u64 symbol : text) {
        if (symbol == format::record_separator) ++separators;
        fuzz::require(symbol == format::record_separator ? symbol != previous : symbol > ' ' && symbol <= '~');
        fuzz::require(how.keep_case || symbol < 'a' || symbol > 'z');
        previous = symbol;
    }
    fuzz::require(previous != format::record_separator && separators + 1 == records);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    for (const text_format kind : {text_format::fasta, text_format::fastq}) {
        fuzz::run([&](io::job& job) {
            const text_options how{kind, size % 2 == 0};
            const format::text_file text = format::open_text(job, fuzz::text_of({data, size}, how));
            const std::vector<u64> symbols = fuzz::values_of(job, text.symbols);
            const file_report& read = job.summary().files.back();
            check_shape(symbols, read.text->records, how);
            fuzz::require(!read.compression.empty() || symbols == parse_byte_by_byte(job, {data, size}, how));
        });
    }
    return 0;
}
