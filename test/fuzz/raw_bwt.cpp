// Raw BWTs. The input is a byte of flags, a byte of argument, the order if one is flagged, and then the file.
#include "format/bwt/bwt_file.hpp"
#include "format/byte_stream.hpp"
#include "fuzz.hpp"

using namespace plcp_em;

namespace {

/// Takes the options off the front of `data`.
inputs take_options(const_bytes& data) {
    const u8 flags = data[0], argument = data[1];
    data = data.subspan(2);
    inputs how;
    if (flags % 4 == 1) how.bwt_form.terminator = argument;
    if (flags % 4 == 2) how.bwt_form.primary = argument;
    if (flags % 4 == 3) how.shape = string_shape::circular;
    if (flags % 4 < 2 && flags / 8 % 2 == 1) how.shape = string_shape::collection;
    const size_t order_bytes = std::min<size_t>(flags / 16, data.size());
    how.order.assign(data.begin(), data.begin() + order_bytes);
    data = data.subspan(order_bytes);
    return how;
}

/// The codes hold their terminators, and compare as their bytes do under the order.
void check(std::vector<u64> codes, const_bytes file, const format::bwt_file& bwt, const inputs& how) {
    const auto zeros = std::count(codes.begin(), codes.end(), 0);
    fuzz::require(how.shape == string_shape::circular || zeros == 1 ||
                  (zeros > 1 && how.shape == string_shape::collection));
    if (how.bwt_form.primary) {
        fuzz::require(codes[*how.bwt_form.primary] == 0);
        codes.erase(codes.begin() + static_cast<std::ptrdiff_t>(*how.bwt_form.primary));
    }
    if (bwt.remarks.find("byte-order mark") != std::string::npos) file = file.subspan(format::byte_order_mark.size());
    fuzz::require(codes.size() <= file.size() &&
                  std::all_of(file.begin() + codes.size(), file.end(), format::is_white_space));
    const auto place = [&](u8 byte) -> size_t {
        if (byte == bwt.terminator) return 0;
        return 1 + (how.order.empty() ? byte : how.order.find(static_cast<char>(byte)));
    };
    for (size_t i = 1; i < codes.size(); ++i) {
        fuzz::require((codes[i - 1] < codes[i]) == (place(file[i - 1]) < place(file[i])));
        fuzz::require((codes[i - 1] == codes[i]) == (file[i - 1] == file[i]));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    if (size < 2) return 0;
    const_bytes file(data, size);
    const inputs how = take_options(file);
    return fuzz::run([&](io::job& job) {
        format::bwt_file bwt = format::open_bwt(job, {fuzz::source_of(file)}, how);
        bwt = format::open_bwt(job, {fuzz::source_of(file)}, how, data[1] % bwt.readings);
        if (bwt.symbols.size > mib) return;  // runs
        const std::vector<u64> codes = fuzz::values_of(job, bwt.symbols);
        if (bwt.format == bwt_format::raw) check(codes, file, bwt, how);
    });
}
