// PLCP files, linear and circular.
#include "format/sdsl/plcp_file.hpp"
#include "fuzz.hpp"

using namespace plcp_em;

namespace {

/// The values by their definition: bit PLCP[i] + 2i is set, and a circular file is rotated.
std::vector<u64> decode(io::job& job, const format::plcp_file& file) {
    const std::vector<u64> bits = fuzz::values_of(job, file.bits);
    std::vector<u64> values;
    for (u64 bit = 0; bit < bits.size(); ++bit) {
        if (bits[bit] == 0) continue;
        fuzz::require(bit >= 2 * values.size());
        values.push_back(bit - 2 * values.size());
    }
    fuzz::require(values.size() == file.size && bits.size() == 2 * file.size - 1);
    if (file.circular) {
        fuzz::require(file.circular->period == file.size && file.circular->shift < file.size);
        std::rotate(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(file.circular->shift), values.end());
    }
    return values;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    return fuzz::run([&](io::job& job) {
        const format::plcp_file file = format::open_plcp_file(job, fuzz::source_of({data, size}));
        const std::vector<u64> expected = decode(job, file);
        for (const u64 first : {u64{0}, file.size / 3, file.size}) {
            u64 next = first;
            format::for_each_plcp(job, file, first, file.size, [&](u64 position, u64 value) {
                fuzz::require(position == next++ && value == expected[position]);
            });
            fuzz::require(next == file.size);
        }
    });
}
