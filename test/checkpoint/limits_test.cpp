// Every product under a time limit.
#include "checkpoint/killer.hpp"
#include "checkpoint/products.hpp"
#include "support/memory_file.hpp"
#include "support/words.hpp"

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

/// The disk that docs/errors.md and docs/clusters.md allow, beside the outputs.
TEST(disk_with_a_checkpoint, stays_within_the_docs_on_long_texts) {
    std::mt19937_64 random(1);
    std::string before = "a", fibonacci = "ab", dna = pack(random_word(random, 1'000'000, 4), 8);
    while (fibonacci.size() < 2'000'000) fibonacci += std::exchange(before, fibonacci);
    const folder dir;
    const auto bytes_per_symbol = [&](const std::string& text,
                                      const std::function<report(const inputs&, const options&)>& write) {
        options settings = quick_options();
        settings.ram_bytes = mib;
        write_bwt({{{"text", text}}}, {{dir / "bwt"}}, sdsl_format::v2, settings);
        const counting_clock clock;
        const inputs from{{}, input_file{dir / "bwt"}};
        const double unbroken = write(from, settings).seconds;
        settings.checkpoint_every.emplace(unbroken / 8);
        settings.checkpoint_dir = dir.path();
        const report facts = write(from, settings);
        u64 size_bytes = facts.peak_disk_bytes;
        for (const file_report& file : facts.files) size_bytes -= file.written_bytes.value_or(0);
        return static_cast<double>(size_bytes) / static_cast<double>(facts.n);
    };
    EXPECT_LE(bytes_per_symbol(fibonacci,
                               [&](const inputs& from, const options& settings) {
                                   return write_lcp(from, {{{dir / "lcp"}}}, sdsl_format::v2, settings);
                               }),
              3.5);
    EXPECT_LE(
        bytes_per_symbol(dna, [&](const inputs& from,
                                  const options& settings) { return write_thresholds(from, {dir / "x"}, settings); }),
        3);
}

TEST(time_limit, needs_a_checkpoint) {
    product_job job("plcp");
    job.settings.checkpoint_dir.clear();
    job.settings.time_limit.emplace(60);
    EXPECT_TRUE(throws<input_error>([&] { job.run(); }, {"need an `options::checkpoint_dir`"}));
}

}  // namespace
}  // namespace plcp_em::test
