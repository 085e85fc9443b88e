// The BWT builder against a naive sort of the rotations, and what it refuses.
#include <filesystem>
#include <fstream>

#include "harness.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"
#include "plcp_em/engine.hpp"

namespace plcp_em::bwt {
namespace {

namespace fs = std::filesystem;

TEST(bwt, banana) {
    io::job job(settings_of(1, mib));
    EXPECT_EQ(build(job, symbols_of("banana", shape::terminated), shape::terminated),
              (result{{'a', 'n', 'n', 'b', 0, 'a', 'a'}, {4}}));
}

TEST(bwt, every_short_string) {
    for (const auto& [sigma, longest] : {std::pair{2U, 8U}, {3U, 5U}}) {
        for (u64 size = 1, count = sigma; size <= longest; ++size, count *= sigma) {
            for (u64 number = 0; number < count; ++number) {
                std::string text;
                for (u64 rest = number; text.size() < size; rest /= sigma)
                    text += static_cast<char>('a' + rest % sigma);
                for (const shape kind : {shape::terminated, shape::circular}) {
                    const u64 choice = mix(number + size);
                    ASSERT_TRUE(matches_oracle(text, kind, sizes_of(1, 1, 1, 1 + choice % 2, 1 + choice / 2 % 4), 1));
                    ASSERT_TRUE(
                        matches_oracle(text, kind, sizes_of(1 + choice / 8 % 2, 1, 3 - choice / 8 % 2, 1, 2), 1));
                }
            }
        }
    }
}

TEST(bwt, lengths_around_samples_and_words) {
    for (const size_t size : values{0, 1, 6, 7, 8, 31, 32, 33, 63, 64, 65, 127, 128, 129, 192}) {
        for (const shape kind : {shape::terminated, shape::wide}) {
            EXPECT_TRUE(matches_oracle(fibonacci_word(size), kind, {}, 2));
            EXPECT_TRUE(matches_oracle(fibonacci_word(size), kind, sizes_of(4, 2, 2, 2, 2), 2));
            EXPECT_TRUE(matches_oracle(std::string(size, '\xff'), kind, sizes_of(64, 1, 1, 1, 1), 2));
        }
    }
}

TEST(bwt, random_and_repetitive_texts) {
    std::mt19937_64 random(1);
    for (unsigned trial = 0; trial < 315; ++trial) {
        const auto kind = static_cast<shape>(trial % 3);
        const unsigned sigma = std::array{1U, 2U, 2U, 3U, 16U, 17U, 255U}[trial % 7];
        const unsigned lowest = random() % 2 == 0 ? 256 - sigma : kind == shape::terminated ? 1 : 0;
        const size_t size = 1 + random() % 700;
        const std::string text = (trial % 4 == 0 ? random_text : repetitive_text)(random, size, lowest, sigma);
        ASSERT_TRUE(matches_oracle(text, kind, random_tuning(random, size), 1 + trial / 3 % 5));
    }
}

TEST(bwt, pivots_that_start_with_short_repeats) {
    std::mt19937_64 random(7);
    for (unsigned trial = 0; trial < 100; ++trial) {
        std::string text;
        const std::array roots{random_text(random, 2, 'a', 2), random_text(random, 1 + random() % 5, 'a', 2)};
        while (text.size() < 200) text += power(roots[0], random() % 6) + power(roots[1], random() % 5);
        ASSERT_TRUE(matches_oracle(text, shape::terminated, sizes_of(1, 1, 1, 8 + random() % 40, 1 + random() % 8), 1));
    }
}

TEST(bwt, leaves_that_hold_all_257_folded_symbols) {
    std::mt19937_64 random(2);
    for (unsigned trial = 0; trial < 12; ++trial) {
        const std::string part = random_text(random, 4000, 0, 256);
        const std::string text = power(part, 2) + random_text(random, 1000 + trial, 0, 256) + part;
        ASSERT_TRUE(
            matches_oracle(text, trial % 2 == 0 ? shape::wide : shape::circular, sizes_of(4, 25, 3, 10 + trial, 2), 2));
    }
}

TEST(bwt, circular_powers) {
    std::mt19937_64 random(3);
    for (size_t period = 1; period <= 70; ++period) {
        for (const size_t copies : values{2, 3, 5 + random() % 40}) {
            const std::string text = power(random_text(random, period, 0, 3), copies);
            ASSERT_TRUE(matches_oracle(text, shape::circular, random_tuning(random, period), 2));
        }
    }
}

TEST(bwt, circular_power_of_a_long_root_in_the_least_budget) {
    std::mt19937_64 random(4);
    const std::string root = random_text(random, 70'001, 0, 256);
    const size_t copies = 33;
    // The rotations of a random root differ within 32 symbols.
    const std::string twice = power(root, 2);
    values starts(root.size()), order;
    std::iota(starts.begin(), starts.end(), 0);
    std::sort(starts.begin(), starts.end(), [&](u64 a, u64 b) { return twice.compare(a, 32, twice, b, 32) < 0; });
    for (const u64 start : starts) {
        for (size_t copy = 0; copy < copies; ++copy) order.push_back(start + copy * root.size());
    }
    const values symbols = symbols_of(power(root, copies), shape::circular);
    io::job job(settings_of(2, mib));
    EXPECT_TRUE(build(job, symbols, shape::circular) == from_order(symbols, order));
}

// Here the plan follows from the budget. The runs make gap counters wrap round, and the repeats outgrow a block.
TEST(bwt, long_texts_in_small_budgets) {
    std::mt19937_64 random(5);
    const std::string dna = random_text(random, 300'000, 'A', 4);
    const std::vector<std::pair<std::string, shape>> texts{
        {dna + std::string(400'000, 'N') + dna + std::string(140'000, 'A') + "C", shape::terminated},
        {std::string(700'000, 'a'), shape::terminated},
        {fibonacci_word(700'000), shape::terminated},
        {repetitive_text(random, 800'000, 1, 255), shape::terminated},
        {random_text(random, 800'000, 0, 256), shape::wide}};
    for (size_t i = 0; i < texts.size(); ++i) {
        const auto& [text, kind] = texts[i];
        const result expected = sort_in_memory(text, kind);
        for (const u64 ram_bytes : {mib, i % 2 == 0 ? 64 * mib : 2 * mib + 50 * kib}) {
            io::job job(settings_of(4, ram_bytes));
            EXPECT_TRUE(build(job, symbols_of(text, kind), kind) == expected) << text.size() << " in " << ram_bytes;
            EXPECT_LE(job.finish().peak_disk_bytes, text.size() * 3 / 2);
        }
    }
}

/// For each symbol, in the least budget.
u64 bytes_read_for(const std::string& body) {
    io::job job(settings_of(1, mib));
    const values symbols = symbols_of(body, shape::terminated);
    const std::shared_ptr<io::file> text = io::open_temporary(job);
    text->append(std::vector<u8>(symbols.begin(), symbols.end()));
    string_sink bwt;
    transform_linear(job, {text, 0, symbols.size(), 8}, bwt, nullptr, sdsl_format::v2);
    return job.finish().bytes_read / symbols.size();
}

TEST(bwt, starts_within_long_repeats_read_little) {
    for (const char* last : {"A", "T"}) EXPECT_LT(bytes_read_for(std::string(600'000, 'N') + last), 25U) << last;
    std::mt19937_64 random(1);
    EXPECT_LT(bytes_read_for(fibonacci_word(600'000)), 3 * bytes_read_for(random_text(random, 600'000, 'a', 4)));
}

TEST(bwt, many_workers_share_few_counters) {
    std::mt19937_64 random(6);
    const std::string text = repetitive_text(random, 30'000, 'a', 3);
    const result expected = sort_in_memory(text, shape::terminated);
    io::job job(settings_of(14, 128 * mib));
    EXPECT_TRUE(build(job, symbols_of(text, shape::terminated), shape::terminated, sizes_of(16, 1, 20, 20, 2)) ==
                expected);
    EXPECT_EQ(job.finish().threads, 14U);
}

TEST(bwt, a_block_that_compresses_worse_than_foreseen_is_sorted_again) {
    std::mt19937_64 random(8);
    const std::string text = random_text(random, 1'500'000, 1, 255) + power("ab", 500'000);
    options settings = settings_of(1, mib);
    unsigned sorts = 0;
    settings.on_progress = [&, last = std::string()](const progress& now) mutable {
        sorts += std::exchange(last, now.phase) != now.phase && now.phase == "sort leaves" ? 1U : 0U;
        return true;
    };
    io::job job(settings);
    EXPECT_TRUE(build(job, symbols_of(text, shape::terminated), shape::terminated) ==
                sort_in_memory(text, shape::terminated));
    EXPECT_EQ(sorts, 2U);
}

TEST(bwt, every_way_to_the_disk_gives_the_same) {
    std::mt19937_64 random(9);
    const std::string part = random_text(random, 400'000, 'a', 20);
    const std::string text = part + std::string(300'000, 'n') + power(part, 2) + random_text(random, 345'678, 'A', 4);
    const result expected = sort_in_memory(text, shape::terminated);
    for (const auto& [access, ram_bytes] :
         {std::pair{disk_access::advised, 3 * mib}, {disk_access::direct, 6 * mib}, {disk_access::direct, 33 * mib}}) {
        options settings = settings_of(2, ram_bytes);
        settings.scratch_dir = testing::TempDir();
        sort_tuning tuning;
        tuning.access = access;
        tuning.buckets_per_range = 7;
        io::job job(settings);
        EXPECT_TRUE(build(job, symbols_of(text, shape::terminated), shape::terminated, tuning) == expected)
            << ram_bytes;
    }
}

template <class t_error, class t_call>
void expect_error(const std::string& words, t_call call) {
    try {
        call();
        ADD_FAILURE() << "nothing was thrown; expected: " << words;
    } catch (const t_error& failure) {
        EXPECT_PRED_FORMAT2(testing::IsSubstring, words, failure.what());
    }
}

TEST(bwt, refuses_misplaced_and_missing_terminators) {
    io::job job(settings_of(1, mib));
    values two_zeros(100'000, 7);
    two_zeros[70'000] = two_zeros[80'000] = two_zeros.back() = 0;
    for (const shape kind : {shape::terminated, shape::wide}) {
        expect_error<input_error>("the text: the text holds a 0 at offset 70000,",
                                  [&] { build(job, two_zeros, kind); });
        expect_error<input_error>("a 0 at offset 0,", [&] { build(job, {0, 1}, kind); });
        expect_error<input_error>("no terminator: its last symbol, at offset 2, is 9", [&] {
            build(job, {1, 2, 9}, kind);
        });
        expect_error<input_error>("not even its terminator", [&] { build(job, {}, kind); });
    }
    expect_error<input_error>("the text is empty", [&] { build(job, {}, shape::circular); });
}

class build_bwt_on_files : public testing::Test {
  protected:
    void SetUp() override {
        std::string pattern = settings.scratch_dir + "/plcp-em-test-XXXXXX";
        ASSERT_NE(::mkdtemp(pattern.data()), nullptr);
        settings.scratch_dir = dir = pattern;
        const u64 bits = 8 * (text.size() + 1);
        std::ofstream(path("text")) << std::string(reinterpret_cast<const char*>(&bits), 8) << text
                                    << std::string(8 - text.size() % 8, 0);
    }
    void TearDown() override { fs::remove_all(dir); }

    std::string path(const std::string& name) const { return dir + "/" + name; }
    std::string contents(const std::string& name) const {
        std::ifstream in(path(name));
        return {std::istreambuf_iterator<char>(in), {}};
    }
    std::ptrdiff_t files() const { return std::distance(fs::directory_iterator(dir), {}); }
    report run(const std::string& bwt, const std::string& samples) const {
        return build_bwt({path("text")}, {path(bwt)}, {path(samples)}, sdsl_format::v2, settings);
    }

    options settings = settings_of(2, 3 * mib);
    std::string dir, text = fibonacci_word(200'000);
};

TEST_F(build_bwt_on_files, writes_both_outputs) {
    const report facts = run("bwt", "isa");
    EXPECT_TRUE(parse(contents("bwt"), contents("isa"), shape::terminated) == sort_in_memory(text, shape::terminated));
    EXPECT_EQ(facts.n, text.size() + 1);
    EXPECT_EQ(facts.sigma, 3U);
    EXPECT_EQ(facts.threads, 2U);
    EXPECT_EQ(files(), 3);
}

TEST_F(build_bwt_on_files, refuses_paths_that_collide) {
    expect_error<input_error>("of both outputs", [&] { run("out", "./out"); });
    expect_error<input_error>("also the input", [&] { run("bwt", "text"); });
    EXPECT_EQ(files(), 1);
}

TEST_F(build_bwt_on_files, cancelling_any_phase_keeps_the_earlier_output) {
    std::ofstream(path("bwt")) << "earlier";
    for (const char* phase : {"scan text", "compare across leaves", "sort leaves", "merge leaves", "write BWT"}) {
        settings.on_progress = [&](const progress& now) { return now.phase != phase; };
        expect_error<cancelled_error>(phase, [&] { run("bwt", "isa"); });
        EXPECT_EQ(contents("bwt"), "earlier");
        EXPECT_EQ(files(), 2);
    }
}

TEST(bwt, refuses_a_text_that_the_disk_cannot_hold_before_reading_it) {
    const options settings = settings_of(1, mib);
    if (fs::space(settings.scratch_dir).capacity > io::max_symbols) GTEST_SKIP() << "this disk holds any text";
    io::job job(settings);
    string_sink out;
    const std::string nothing;
    const auto write = [&](u64 n) { transform_linear(job, {source_of(nothing), 0, n, 8}, out, &out, sdsl_format::v2); };
    expect_error<io_error>("not enough disk space", [&] { write(io::max_symbols); });
    expect_error<input_error>("past the limit", [&] { write(io::max_symbols + 1); });
}

}  // namespace
}  // namespace plcp_em::bwt
