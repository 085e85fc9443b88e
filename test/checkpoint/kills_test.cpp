// Every product, killed and run again.
#include <random>

#include "checkpoint/killer.hpp"
#include "checkpoint/products.hpp"

namespace plcp_em::test {
namespace {

const std::string manifest_name = "plcp-em-checkpoint.manifest";

class kills : public testing::TestWithParam<std::string> {
  protected:
    /// Saves at every chance would be hundreds, most of them alike.
    kills() {
        job.settings.checkpoint_every.emplace(1e9);
        job.settings.checkpoint_every.emplace(job.run().seconds / 12);
    }
    fate run_until_moment(u64 moment) {
        return run_until({{job.checkpoint.path(), job.out.path()}, moment}, [&] { job.run(); });
    }

    counting_clock clock;
    product_job job{GetParam()};
};

TEST_P(kills, before_each_change_to_a_saved_file_or_an_output) {
    size_t manifests = 0, resumed = 0;
    for (u64 moment = 1;; ++moment) {
        job.reset();
        const fate end = run_until_moment(moment);
        if (end == fate::succeeded) break;
        ASSERT_EQ(end, fate::killed) << "moment " << moment;
        ASSERT_TRUE(job.has_no_partial_output()) << "moment " << moment;
        const file_map saved = job.saved_files();
        const bool is_half_written = saved.count(manifest_name + "-new") != 0;
        manifests += saved.count(manifest_name);
        ASSERT_TRUE(job.finishes()) << "moment " << moment;
        ASSERT_TRUE(!is_half_written || !job.warnings.empty()) << "moment " << moment;
        resumed += job.last_report.resumed ? 1U : 0U;
    }
    EXPECT_GT(manifests, 24U);
    EXPECT_GE(resumed, manifests);
}

TEST_P(kills, at_random_moments_again_and_again_with_other_budgets_and_threads) {
    size_t killed = 0;
    for (u64 seed = 0; seed < 8; ++seed) {
        std::mt19937_64 random(seed);
        job.reset();
        for (u64 longest = 32;; longest += longest / 4) {
            if (random() % 4 == 0) {
                job.settings.ram_bytes = std::array{1U, 2U, 3U, 8U}[random() % 4] * mib;
                job.settings.threads = static_cast<unsigned>(1 + random() % 3);
            }
            const fate end = run_until({{job.checkpoint.path()}, 1 + random() % longest, true}, [&] {
                if (!job.finishes()) throw std::runtime_error("the result is wrong");
            });
            ASSERT_NE(end, fate::failed) << "seed " << seed;
            ASSERT_TRUE(job.has_no_partial_output()) << "seed " << seed;
            if (end == fate::succeeded) break;
            ++killed;
        }
    }
    EXPECT_GT(killed, 24U);
}

TEST_P(kills, each_saved_file_is_cut_changed_and_removed_in_turn) {
    size_t seen = 0, warned = 0;
    // A save has about so many moments.
    for (u64 moment = 1; job.reset(), run_until_moment(moment) == fate::killed; moment += 6) {
        const file_map saved = job.saved_files();
        if (saved.count(manifest_name) == 0) continue;
        ++seen;
        for (const auto& [name, contents] : saved) {
            if (contents.empty()) continue;
            std::array<file_map, 3> damaged{saved, saved, saved};
            damaged[0][name].resize(contents.size() / 2);
            damaged[1][name][moment % contents.size()] ^= 4;
            damaged[2].erase(name);
            for (const file_map& each : damaged) {
                job.reset(each);
                ASSERT_TRUE(job.finishes()) << name << " at moment " << moment;
                ASSERT_TRUE(name != manifest_name || each.count(name) == 0 || !job.warnings.empty())
                    << "moment " << moment;
                const auto names_it = [&, &name = name](const std::string& warning) {
                    return warning.find(name + ": is") != std::string::npos;
                };
                warned +=
                    name != manifest_name && std::any_of(job.warnings.begin(), job.warnings.end(), names_it) ? 1U : 0U;
            }
        }
    }
    EXPECT_GT(seen, 2U);
    EXPECT_GT(warned, 2 * seen);
}

INSTANTIATE_TEST_SUITE_P(products, kills, testing::ValuesIn(product_names()),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace plcp_em::test
