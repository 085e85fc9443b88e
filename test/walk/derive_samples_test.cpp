// Samples from the BWT alone, with every number of ruler passes.
#include "walk/derive/derive_samples.hpp"

#include "io/job.hpp"
#include "support/trial.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::test {
namespace {

TEST(derive_samples, are_the_isa_in_few_sweeps) {
    std::mt19937_64 random(1);
    const oracle string(terminated(random_word(random, 100'000, 4)));
    const walk::bwt_arrays from{array_of(string.bwt, 8)};
    std::vector<u64> read_bytes;
    for (const u64 array_bytes : values{mib, 2000, 1000, 0}) {  // for the bits of the candidates
        walk::tuning tuning;
        tuning.max_array_bytes = array_bytes;
        tuning.resident_bytes = 0;
        tuning.derived_stride = array_bytes == 1000 ? 64 : 32;
        io::job job(quick_options());
        const walk::workspace work(job, walk::admit(job, from, tuning), from.bwt, tuning);
        const auto samples = walk::derive_samples(*work.levels, work.layout, {0, work.n() - 1});
        EXPECT_TRUE(values_of(samples.value()) == string.samples(*tuning.derived_stride)) << array_bytes;
        read_bytes.push_back(job.accounts().bytes_read.total());
    }
    EXPECT_LT(read_bytes.front(), read_bytes.back());
}

}  // namespace
}  // namespace plcp_em::test
