// NumPy's files, as one string and as a collection.
#include "format/text/text_file.hpp"
#include "fuzz.hpp"
#include "io/job.hpp"

using namespace plcp_em;

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    return fuzz::run([&](io::job& job) {
        inputs how = fuzz::text_of({data, size}, {text_format::npy});
        const format::packed_array array = format::open_text(job, how).symbols;
        const std::vector<u64> tokens = fuzz::values_of(job, array);
        fuzz::require(array.width % 8 == 0 && tokens.size() == job.summary().files.back().text->length);
        if (tokens.empty()) return;
        fuzz::require(tokens.back() == array.at(array.size - 1));

        how.shape = string_shape::collection;
        const u64 separator = how.text_form.separator.emplace(tokens[0]);
        const u64 raise = separator != 0 && std::count(tokens.begin(), tokens.end(), 0) > 0 ? 1 : 0;
        std::vector<u64> expected = tokens;
        for (u64& token : expected) token = token == separator ? 0 : token + raise;
        if (tokens.back() != separator) expected.push_back(0);
        fuzz::require(fuzz::values_of(job, format::open_text(job, how).symbols) == expected);
    });
}
