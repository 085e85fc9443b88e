// The plan leaves each phase the RAM that it takes, in any budget, with scratch holding all the rest.
#include "api/steps.hpp"
#include "io/job.hpp"
#include "support/trial.hpp"
#include "verify/verify.hpp"

namespace plcp_em::test {
namespace {

TEST(budgets, long_texts_run_in_all) {
    std::mt19937_64 texts(1);
    const std::array strings{oracle(terminated(repetitive_word(texts, 270000, 4))),
                             oracle(terminated(repetitive_word(texts, 270000, 255)))};
    const std::array inputs{trial().input_of(strings[0]), trial().input_of(strings[1])};
    for (u64 seed = 0; seed < 36; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        trial how;
        how.tuning.access = seed % 3 == 0 ? disk_access::direct : disk_access::cached;
        const u64 least = seed % 3 == 0 ? 16 * mib : mib << seed / 3 % 4;
        how.settings.ram_bytes = least + random() % 2 * (random() % least);
        how.settings.threads = static_cast<unsigned>(1 + random() % 4);
        how.settings.max_rounds = 8;
        how.tuning.resident_bytes = how.settings.ram_bytes;
        walk::bwt_arrays from = inputs[seed % 2];
        if (random() % 4 == 0) from = {from.bwt};

        const auto plcp = std::make_shared<memory_file>();
        index_request request;
        u64 values = 0;
        request.rank_rate = 32;
        request.on_sample = [](u64, u64) {};
        request.on_lcp = [&](const u64*, size_t count) { values += count; };
        io::job building(how.settings), verifying(how.settings);
        how.serve(building, from, request, plcp.get());
        EXPECT_EQ(values, from.bwt.size);
        how.check(verifying, from, format::open_plcp_file(verifying, plcp));
        EXPECT_EQ(verifying.finish().max_lcp, building.finish().max_lcp);
    }
}

}  // namespace
}  // namespace plcp_em::test
