// The BWT builder against a naive sort of the rotations, and what it refuses.
#include <filesystem>
#include <fstream>

#include "bwt/search_kernel.hpp"
#include "bwt/sort_state.hpp"
#include "harness.hpp"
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
                    ASSERT_TRUE(matches_oracle(text, kind, {1 + choice % 2, 1 + choice / 2 % 4, 1}, 1));
                    ASSERT_TRUE(matches_oracle(text, kind, {3, 2, 2}, 1));
                }
            }
        }
    }
}

TEST(bwt, lengths_around_samples_and_words) {
    for (const size_t size : values{0, 1, 6, 7, 8, 31, 32, 33, 63, 64, 65, 127, 128, 129, 192}) {
        for (const shape kind : {shape::terminated, shape::wide}) {
            EXPECT_TRUE(matches_oracle(fibonacci_word(size), kind, {}, 2));
            EXPECT_TRUE(matches_oracle(fibonacci_word(size), kind, {32, 2, 8}, 2));
            EXPECT_TRUE(matches_oracle(std::string(size, '\xff'), kind, {64, 1, 64}, 2));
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
        ASSERT_TRUE(matches_oracle(text, shape::terminated, {8 + random() % 40, 1 + random() % 8, 64}, 1));
    }
}

TEST(bwt, leaves_that_hold_all_257_keys) {
    std::mt19937_64 random(2);
    for (unsigned trial = 0; trial < 12; ++trial) {
        const std::string part = random_text(random, 4000, 0, 256);
        const std::string text = power(part, 2) + random_text(random, 1000 + trial, 0, 256) + part;
        ASSERT_TRUE(
            matches_oracle(text, trial % 2 == 0 ? shape::wide : shape::circular, {3000 + 301 * trial, 2, 500}, 2));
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
            EXPECT_LE(job.finish().peak_disk_bytes, text.size() * 14 / 10);
        }
    }
}

TEST(bwt, kernels_agree_with_counting) {
    std::mt19937_64 random(6);
    for (const search_kernel* cpu : {&portable_kernel(), &best_kernel()}) {
        for (const size_t rows : values{1, 63, 64, 65, 1000}) {
            const std::string text = random_text(random, rows + rows_per_line, 0, 16);
            const const_bytes codes = as_bytes(span<const char>(text)).first(rows);
            std::vector<digit_line> lines(rows / rows_per_line + 1);
            digit_counts targets = cpu->fill_lines(codes, 0, lines);
            std::exclusive_scan(targets.begin(), targets.end(), targets.begin(), 0U);
            const lf_tables tables{{{{lines.data(), &targets}, {}}}, 1, ~u64{0}};
            for (u32 row = 0; row <= rows; ++row) {
                const u32 code = row % 16;
                u32 cell = code, expected = 0;
                search_lane lane{&cell + 1, row};
                cpu->search(tables, {&lane, 1}, 1);
                for (size_t i = 0; i < rows; ++i)
                    expected += codes[i] < code || (codes[i] == code && i < row) ? 1U : 0U;
                ASSERT_EQ(cell, expected);
            }
        }
    }
}

TEST(bwt, plans_texts_past_32_bits) {
    io::job job(settings_of(2, u64{1} << 40));
    const sort_plan sizes = make_sort_plan(job, {io::max_symbols, 4, 1}, {});
    EXPECT_LE(sizes.leaf_symbols * sizes.leaves_per_block, u64{1} << 31);
    EXPECT_GE(sizes.leaf_symbols * sizes.leaves_per_block, u64{1} << 30);
    io::job small_job(settings_of(2, mib));
    EXPECT_THROW(make_sort_plan(small_job, {io::max_symbols, 4, 1}, {}), budget_error);
}

TEST(bwt, work_files_reach_past_32_bits) {
    io::job job(settings_of(1, mib));
    const u64 far = (u64{1} << 35) + 61, near = far % (u64{1} << 32);
    const std::array<u8, 5> pattern{1, 0, 1, 1, 0}, zeros{};
    const auto check = [&](auto&& file) {  // the file is sparse
        std::array<u8, 5> seen{};
        file.write(far, pattern);
        file.write(near, zeros);
        file.read(far, seen);
        EXPECT_EQ(seen, pattern);
    };
    check(symbol_file(job, 2 * far, 64));
    check(flag_file(job, 2 * far));
    const sampling sampled({{}, 2 * far}, 1);
    EXPECT_EQ(sampled.next(far), far + 3);
    EXPECT_EQ(sampled.slot(far), (far + 3) / 32);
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
