// Each product of a collection, against the oracle.
#include "api/steps.hpp"
#include "bwt/alphabets/spelled_text.hpp"
#include "io/job.hpp"
#include "support/collection_oracle.hpp"
#include "support/trial.hpp"
#include "verify/verify.hpp"

namespace plcp_em::test {
namespace {

unsigned narrowest(const values& all) {
    return std::max(bit_width(*std::max_element(all.begin(), all.end())), 1U);
}

walk::bwt_arrays arrays_of(const collection_oracle& strings, const trial& how) {
    walk::bwt_arrays from{array_of(strings.bwt, how.width, "the.bwt"), std::nullopt, {}, string_shape::collection};
    if (how.with_text) from.text = array_of(strings.text, how.width, "the.text");
    return from;
}

void check_arrays(const collection_oracle& strings, const trial& how) {
    memory_file lcp, da, sa, lengths;
    io::job job(how.settings);
    how.write_arrays(job, arrays_of(strings, how), {{&lcp}, {&da, sdsl_format::v2, 4}, {&sa, sdsl_format::v2, 3}},
                     {&lengths});
    ASSERT_TRUE(sa.contents == pack(strings.sa, 24));
    ASSERT_TRUE(lcp.contents == vector_file(strings.lcp, narrowest(strings.lcp)));
    ASSERT_TRUE(da.contents == pack(strings.da, 32));
    ASSERT_TRUE(lengths.contents == vector_file(strings.lengths, narrowest(strings.lengths)));
    ASSERT_EQ(job.finish().strings, strings.lengths.size());
}

void check_all(const values& text, const trial& how) {
    SCOPED_TRACE(testing::PrintToString(text));
    const collection_oracle strings(text);
    const trial::result made = how.run(arrays_of(strings, how));
    ASSERT_EQ(made.plcp, strings.plcp);
    check_arrays(strings, how);
    io::job job(how.settings);
    EXPECT_LT(how.check(job, arrays_of(strings, how), made.parsed).error_probability, 1e-9);
    memory_file bwt;
    bwt::transform_collection(job, array_of(text, how.width), alphabet::integers, bwt, sdsl_format::v2);
    ASSERT_TRUE(bwt.contents == vector_file(strings.bwt, how.width));
}

TEST(collections, every_short_one_over_two_letters) {
    std::mt19937_64 random(1);
    for (size_t length = 0; length <= 6; ++length) {
        for_each_word(length, 0, 3, [&](const values& word) {
            if (!HasFailure()) check_all(terminated(word), random_trial(random));
        });
    }
}

TEST(collections, random_ones_at_every_fan_out) {
    for (u64 seed = 0; seed < 150 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        trial how = random_trial(random);
        how.tuning.digit_bits = 1 + seed % 5;
        const u64 sigma = std::array<u64, 6>{1, 2, 4, 20, 255, 70000}[random() % 6];
        how.width = sigma > 255 ? 17 : 8;
        // `verify` walks once for each table's worth of symbols.
        if (how.tuning.max_table_symbols) how.tuning.max_table_symbols = *how.tuning.max_table_symbols + sigma / 20;
        check_all(random_collection(random, 1 + random() % 60, std::array<size_t, 3>{3, 40, 200}[random() % 3], sigma),
                  how);
    }
}

TEST(collections, thousands_of_strings_in_the_least_budget) {
    std::mt19937_64 random(1);
    trial how;
    how.settings.ram_bytes = mib;
    how.settings.threads = 2;
    how.with_text = false;
    check_all(values(300'000, 0), how);
    for (int again = 0; again < 20; ++again) check_all(values(66, 0), how);  // the last batch has one head
    check_all(random_collection(random, 100'000, 3, 2), how);
    check_all(random_collection(random, 5000, 150, 4), how);
}

TEST(collections, of_one_string_give_its_linear_file) {
    std::mt19937_64 random(1);
    const values text = terminated(repetitive_word(random, 3000, 4));
    const trial how;
    EXPECT_EQ(how.run(arrays_of(collection_oracle(text), how)).file->contents,
              how.run(how.input_of(oracle(text))).file->contents);
}

/// The strings that LF spells from the terminators' rows; nothing unless they take all rows.
std::optional<values> invert(const values& bwt) {
    values first_column(bwt.size()), lf(bwt.size()), text;
    std::iota(first_column.begin(), first_column.end(), 0);
    std::stable_sort(first_column.begin(), first_column.end(), [&](u64 a, u64 b) { return bwt[a] < bwt[b]; });
    for (u64 rank = 0; rank < bwt.size(); ++rank) lf[first_column[rank]] = rank;
    for (auto string = static_cast<u64>(std::count(bwt.begin(), bwt.end(), 0)); string-- > 0;) {
        text.push_back(0);
        for (u64 rank = string; bwt[rank] != 0; rank = lf[rank]) text.push_back(bwt[rank]);
    }
    return text.size() == bwt.size() ? std::optional(values(text.rbegin(), text.rend())) : std::nullopt;
}

TEST(collections, a_damaged_bwt_is_refused_or_taken_for_what_it_holds) {
    size_t refused = 0, taken = 0;
    for (u64 seed = 0; seed < 120; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        trial how = random_trial(random);
        how.with_text = false;
        collection_oracle strings(random_collection(random, 2 + random() % 8, 200, 3));
        for (u64 swaps = 1 + seed % 4; swaps > 0; --swaps)
            std::swap(strings.bwt[random() % strings.bwt.size()], strings.bwt[random() % strings.bwt.size()]);
        if (const std::optional<values> text = invert(strings.bwt)) {
            check_arrays(collection_oracle(*text), how);
            ++taken;
        } else {
            EXPECT_TRUE(throws<input_error>([&] { how.run(arrays_of(strings, how)); }, {"the.bwt"}));
            ++refused;
        }
    }
    EXPECT_GT(std::min(refused, taken), 10U);
}

TEST(collections, another_text_or_plcp_file_is_refused) {
    const collection_oracle strings({1, 2, 1, 0, 2, 1, 0, 0}), swapped({2, 1, 0, 1, 2, 1, 0, 0});
    const trial how;
    walk::bwt_arrays from = arrays_of(strings, how);
    io::job job(how.settings);
    EXPECT_THROW(how.check(job, from, how.run(arrays_of(swapped, how)).parsed), input_error);
    from.text = array_of(swapped.text, 8, "swapped");
    EXPECT_TRUE(throws<input_error>([&] { how.run(from); }, {"swapped", "not the text"}));
}

}  // namespace
}  // namespace plcp_em::test
