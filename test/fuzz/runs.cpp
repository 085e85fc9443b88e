// The run-length BWT of the format RUN_FORMAT. For heads, the input is their number, the heads and then the lengths.
#include "format/bwt/bwt_file.hpp"
#include "fuzz.hpp"

using namespace plcp_em;

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    const_bytes file(data, size);
    inputs how;
    how.shape = string_shape::collection;
    how.bwt_form.format = bwt_format::RUN_FORMAT;
    if (how.bwt_form.format == bwt_format::heads) {
        if (size == 0 || data[0] >= size) return 0;
        how.bwt_form.run_lengths = {"lengths", as_chars(file.subspan(1U + data[0]))};
        file = file.subspan(1, data[0]);
    }
    return fuzz::run([&](io::job& job) {
        const format::bwt_file bwt = format::open_bwt(job, {fuzz::source_of(file)}, how);
        const format::packed_array& all = bwt.symbols;
        fuzz::require(all.size > 0 && all.size <= io::max_symbols);
        // A file that has been accepted can be read anywhere, and alike in any pieces.
        try {
            format::packed_array end = all;
            end.size = std::min<u64>(all.size, 2000);
            end.offset_bytes = (all.size - end.size) * all.width / 8;
            const std::vector<u64> symbols = fuzz::values_of(job, end);
            for (const u64 index : {u64{0}, end.size / 2, end.size - 1}) fuzz::require(end.at(index) == symbols[index]);
            fuzz::require(end.size < all.size || std::count(symbols.begin(), symbols.end(), 0) > 0);
        } catch (const input_error&) {
            std::abort();
        }
    });
}
