// Every product under a time limit.
#include "checkpoint/killer.hpp"
#include "checkpoint/products.hpp"

namespace plcp_em::test {
namespace {

class time_limits : public testing::TestWithParam<std::string> {
  protected:
    time_limits() { job.settings.checkpoint_every.reset(); }

    counting_clock clock;
    product_job job{GetParam()};
};

TEST_P(time_limits, each_run_saves_or_names_a_longer_limit) {
    job.settings.time_limit.emplace(1e9);
    const double unbroken = job.run().seconds;
    job.reset();
    job.settings.time_limit.emplace(5);
    size_t stops = 0, raises = 0;
    for (file_map before;; before = job.saved_files()) {
        try {
            ASSERT_TRUE(job.finishes());
            break;
        } catch (const time_limit_error&) {
            ASSERT_NE(job.saved_files(), before);
            ASSERT_LT(++stops, 100U);
        } catch (const budget_error& failure) {
            const std::string said = failure.what();
            ASSERT_GT(std::stod(said.substr(said.find("= ") + 2)), job.settings.time_limit->count()) << said;
            ASSERT_EQ(job.saved_files(), before);
            job.settings.time_limit.emplace(static_cast<double>(++raises) * unbroken / 10);
        }
        ASSERT_TRUE(job.has_no_partial_output());
    }
    EXPECT_GT(stops, 0U);
    EXPECT_GT(raises, 0U);
    EXPECT_TRUE(job.last_report.resumed);
}

INSTANTIATE_TEST_SUITE_P(products, time_limits, testing::ValuesIn(product_names()),
                         [](const auto& each) { return each.param; });

TEST(time_limit, needs_a_checkpoint) {
    product_job job("plcp");
    job.settings.checkpoint_dir.clear();
    job.settings.time_limit.emplace(60);
    EXPECT_TRUE(throws<input_error>([&] { job.run(); }, {"need an `options::checkpoint_dir`"}));
}

}  // namespace
}  // namespace plcp_em::test
