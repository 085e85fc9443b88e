// int_vector files: as texts, as BWTs and as samples.
#include "format/bwt/bwt_file.hpp"
#include "fuzz.hpp"

using namespace plcp_em;

namespace {

void read_as_text(io::job& job, const_bytes data) {
    const format::text_file text = format::open_text(job, fuzz::text_of(data, {text_format::int_vector}));
    std::vector<u64> expected = fuzz::values_of(job, text.symbols);
    const u64 raise = std::count(expected.begin(), expected.end(), 0) > 0 ? 1 : 0;
    for (u64& value : expected) value += raise;
    expected.push_back(0);
    fuzz::require(fuzz::values_of(job, format::terminated_text(job, text)) == expected);
}

void check_bounds(io::job& job, const format::packed_array& array) {
    fuzz::require(array.width >= 1 && array.width <= 64);
    fuzz::require(array.offset_bytes + array.data_bytes() <= array.source->size());
    const std::vector<u64> values = fuzz::values_of(job, array);
    fuzz::require(values.empty() || values.back() == array.at(array.size - 1));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    const io::shared_source file = fuzz::source_of({data, size});
    for (const auto type : {format::vector_type::bits, format::vector_type::bytes, format::vector_type::integers}) {
        fuzz::run([&](io::job& job) { check_bounds(job, format::open_int_vector(file, type)); });
    }
    fuzz::run([&](io::job& job) { check_bounds(job, format::open_isa_or_samples(file).ranks); });
    return fuzz::run([&](io::job& job) { read_as_text(job, {data, size}); });
}
