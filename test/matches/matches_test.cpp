// Match lengths against their definition, and the stack of rows.
#include "matches/row_stack.hpp"
#include "support/collection_oracle.hpp"
#include "support/match_oracle.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

using matches::match_task;

values found(const values& text, const trial& how, const match_task& task) {
    io::job job(how.settings);
    if (std::count(text.begin(), text.end(), 0) == 1) return how.find_matches(job, how.input_of(oracle(text)), task);
    return how.find_matches(
        job, {array_of(collection_oracle(text).bwt, how.width), std::nullopt, {}, string_shape::collection}, task);
}

/// Each kind of partner. Some neighbouring strings are the reference, if there are several.
void check_partners(std::mt19937_64& random, const values& text, const trial& how, u64 min_length) {
    std::vector<match_task> tasks{{match_partner::any, min_length}, {match_partner::earlier, min_length}};
    values starts{0};
    for (u64 at = 0; at < text.size(); ++at) {
        if (text[at] == 0) starts.push_back(at + 1);
    }
    if (const u64 strings = starts.size() - 1; strings > 1) {
        const u64 count = 1 + random() % (strings - 1), first = random() % (strings - count + 1);
        tasks.push_back({match_partner::reference, min_length, {starts[first], starts[first + count]}});
    }
    for (const match_task& task : tasks) {
        ASSERT_EQ(found(text, how, task), match_oracle(text, task))
            << name_of(task.with) << " from " << min_length << " in " << testing::PrintToString(text);
    }
}

TEST(match_lengths, of_every_short_string_and_collection) {
    std::mt19937_64 random(1);
    for (size_t length = 0; length <= 5; ++length) {
        for_each_word(length, 0, 3, [&](const values& word) {
            for (const u64 min_length : {u64{1}, 2 + random() % 2}) {
                if (!HasFailure()) check_partners(random, terminated(word), random_trial(random), min_length);
            }
        });
    }
}

TEST(match_lengths, of_random_strings_and_collections) {
    for (u64 seed = 0; seed < 60 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        trial how = random_trial(random);
        const u64 sigma = std::array<u64, 5>{1, 2, 4, 255, 70000}[seed % 5];
        how.width = sigma > 255 ? 17 : 8;
        const values text = seed % 3 == 0 ? terminated(repetitive_word(random, random() % 1500, sigma))
                                          : random_collection(random, 2 + random() % 20, 100, sigma);
        check_partners(random, text, how, std::array<u64, 4>{1, 1, 5, 50}[random() % 4]);
    }
}

values runs(const std::vector<std::pair<u64, size_t>>& letters_and_lengths) {
    values text;
    for (const auto& [letter, length] : letters_and_lengths) text.insert(text.end(), length, letter);
    return text;
}

TEST(match_lengths, with_the_stack_on_disk) {
    std::mt19937_64 random(1);
    for (const values& text : {runs({{1, 700}, {0, 1}}), runs({{1, 700}, {2, 1}, {0, 1}}),
                               runs({{2, 300}, {3, 1}, {2, 400}, {1, 1}, {0, 1}}), terminated(fibonacci_word(1000)),
                               runs({{1, 400}, {2, 1}, {0, 1}, {1, 500}, {0, 1}})}) {
        for (const u64 min_length : {1U, 20U}) {
            trial how = random_trial(random);
            how.tuning.max_array_bytes = 200;
            check_partners(random, text, how, min_length);
        }
    }
}

TEST(match_lengths, against_a_reference_that_sorts_wholly_before_or_behind_the_query) {
    std::mt19937_64 random(1);
    values text = terminated(random_word(random, 500, 2));
    for (const u64 letter : random_word(random, 700, 2)) text.push_back(letter + 2);
    text.push_back(0);
    trial how;
    how.tuning.max_array_bytes = 200;
    EXPECT_EQ(found(text, how, {match_partner::reference, 1, {0, 501}}), values(701, 0));
    EXPECT_EQ(found(text, how, {match_partner::reference, 1, {501, text.size()}}), values(501, 0));
}

/// The budget alone sends the stack to disk here, and the matches are folded several times.
TEST(match_lengths, of_long_texts_in_the_least_budget) {
    constexpr u64 length = 400'000;
    trial how;
    how.settings.ram_bytes = mib;
    how.settings.threads = 2;
    io::job job(how.settings);
    values bwt = runs({{2, 1}, {0, 1}, {1, length}}), falling(length + 2);  // of a^length b
    for (u64 at = 1; at < length; ++at) falling[at] = length - at;
    EXPECT_TRUE(how.find_matches(job, {array_of(bwt, 8)}, {match_partner::earlier}) == falling);

    std::mt19937_64 random(1);
    const oracle noise(terminated(random_word(random, length, 4)));
    values longest = noise.plcp;
    for (u64 rank = 1; rank <= length; ++rank)
        longest[noise.sa[rank - 1]] = std::max(noise.lcp[rank - 1], noise.lcp[rank]);
    io::job other(how.settings);
    EXPECT_TRUE(how.find_matches(other, how.input_of(noise), {match_partner::any}) == longest);
    EXPECT_LT(other.finish().peak_disk_bytes, 5 * length);
}

TEST(row_stack, gives_back_what_it_has_taken) {
    std::mt19937_64 random(1);
    io::job job(quick_options());
    io::scratch_space space(job, {4 * kib, 0, 1});
    matches::row_stack stack(space, 500);
    std::vector<matches::row> expected;
    for (int turn = 0; turn < 400; ++turn) {
        for (u64 pushes = random() % 60; pushes > 0; --pushes)
            stack.push(expected.emplace_back(matches::row{random() >> random() % 64, random(), random() % 2}));
        for (u64 pops = turn == 399 ? expected.size() : random() % 60; pops > 0 && !expected.empty();
             --pops, expected.pop_back()) {
            const matches::row top = stack.pop();
            ASSERT_EQ((values{top.position, top.lcp, top.symbol}),
                      (values{expected.back().position, expected.back().lcp, expected.back().symbol}));
        }
        ASSERT_EQ(stack.empty(), expected.empty());
    }
    EXPECT_GT(job.accounts().bytes_written.total(), 0U);
}

}  // namespace
}  // namespace plcp_em::test
