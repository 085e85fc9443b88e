// `find_repeats`, against the oracle.
#include "plcp_em/products.hpp"
#include "support/threshold_oracle.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

values repeats_in(const std::string& plcp, const repeat_request& wanted) {
    values found;
    find_repeats({"the.plcp", plcp}, wanted, [&](const repeat& each) {
        found.insert(found.end(), {each.string, each.start, each.end});
    });
    return found;
}

std::string plcp_file_of(const collection_oracle& strings, const trial& how = {}) {
    return how.run({array_of(strings.bwt, 8), std::nullopt, {}, string_shape::collection}).file->contents;
}

void check_repeats(const values& text, const trial& how) {
    const collection_oracle strings(text);
    const std::string plcp = plcp_file_of(strings, how), lengths = vector_file(strings.lengths, 20);
    for (const u64 min_length : values{0, 1, 2, 3, 20, 200, ~u64{0}}) {
        SCOPED_TRACE(testing::PrintToString(text) + " from " + std::to_string(min_length));
        const values expected = repeats_of(strings, min_length);
        ASSERT_EQ(repeats_in(plcp, {min_length, {{"lengths", lengths}}}), expected);
        if (strings.lengths.size() > 1) continue;
        ASSERT_EQ(repeats_in(plcp, {min_length}), expected);
    }
}

TEST(repeats, of_every_short_string_and_collection) {
    for (size_t length = 0; length <= 6; ++length) {
        for_each_word(length, 0, 3, [&](const values& word) {
            if (!HasFailure()) check_repeats(terminated(word), {});
        });
    }
}

TEST(repeats, of_random_texts) {
    for (u64 seed = 0; seed < 30 && !HasFailure(); ++seed) {
        std::mt19937_64 random(seed);
        values text = repetitive_word(random, seed == 0 ? 30'000 : random() % 3000, 1 + seed % 5);
        for (u64& symbol : text) symbol = seed % 2 == 0 && random() % (4 + 10 * seed) == 0 ? 0 : symbol;
        check_repeats(terminated(text), random_trial(random));
    }
}

TEST(repeats, need_the_lengths_of_their_own_strings) {
    const std::string plcp = plcp_file_of(collection_oracle({1, 2, 1, 0, 1, 2, 1, 0}));
    const auto refuses = [&](const values& lengths, const std::string& cause) {
        const std::string file = vector_file(lengths, 64);
        return throws<input_error>([&] { repeats_in(plcp, {3, {{"the.lengths", file}}}); }, {"the.lengths", cause});
    };
    EXPECT_TRUE(refuses({3}, "shorter"));
    EXPECT_TRUE(refuses({}, "shorter"));
    EXPECT_TRUE(refuses({3, 4}, "longer"));
    EXPECT_TRUE(refuses({~u64{0}, 7}, "longer"));
    EXPECT_TRUE(refuses({5, 1}, "past the end of string 0"));
}

}  // namespace
}  // namespace plcp_em::test
