// The texts of a collection: lines, FASTA and FASTQ, on one strand and on both.
#include "format/text/text_file.hpp"
#include "fuzz.hpp"
#include "io/job.hpp"

using namespace plcp_em;

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    for (const text_format kind : {text_format::lines, text_format::fasta, text_format::fastq}) {
        fuzz::run([&](io::job& job) {
            inputs how = fuzz::text_of({data, size}, {kind});
            how.shape = string_shape::collection;
            const std::vector<u64> text = fuzz::values_of(job, format::open_text(job, how).symbols);
            const text_report read = *job.summary().files.back().text;
            fuzz::require(text.back() == 0 && text.size() == read.length + read.records);
            fuzz::require(static_cast<u64>(std::count(text.begin(), text.end(), 0)) == read.records);

            how.text_form.both_strands = true;
            const std::vector<u64> both = fuzz::values_of(job, format::open_text(job, how).symbols);
            fuzz::require(both.size() == 2 * text.size());
            for (auto first = text.begin(), twice = both.begin(); first != text.end();) {
                const auto length = std::find(first, text.end(), 0) - first + 1;
                fuzz::require(std::equal(first, first + length, twice) && twice[2 * length - 1] == 0);
                first += length;
                twice += 2 * length;
            }
        });
    }
    return 0;
}
