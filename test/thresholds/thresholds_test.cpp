// The six files of strings and collections, against the oracle.
#include "api/steps.hpp"
#include "support/threshold_oracle.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

/// A text with one terminator is taken as one linear string.
report check(const values& text, const trial& how) {
    const collection_oracle strings(text);
    walk::bwt_arrays from{array_of(strings.bwt, 8, "the.bwt"), std::nullopt, {}, string_shape::collection};
    if (how.with_text) from.text = array_of(text, 8);
    if (strings.lengths.size() == 1) from = how.input_of(oracle(text));

    const std::map<std::string, std::string> expected = threshold_files_of(strings, 3);
    std::map<std::string, memory_file> files;
    u64 runs = 0;
    const thresholds::threshold_sinks sinks{{&files[".bwt.heads"], &files[".bwt.len"]},
                                            &files[".thr"],
                                            &files[".thr_pos"],
                                            &files[".ssa"],
                                            &files[".esa"],
                                            [&](u64 count) { runs = count; }};
    thresholds::file_form form{{}, 3};
    std::iota(form.letters.begin(), form.letters.end(), 0);
    io::job job(how.settings);
    how.write_thresholds(job, from, sinks, form);
    for (const auto& [name, contents] : expected)
        EXPECT_TRUE(files[name].contents == contents) << name << " of " << testing::PrintToString(text);
    EXPECT_EQ(runs, expected.at(".bwt.heads").size());
    return job.finish();
}

/// Copies of one word, each with a few changes, and with a terminator or without.
values strains(std::mt19937_64& random, size_t copies, size_t length, u64 sigma, string_shape shape) {
    values word = random_word(random, length, sigma), text;
    for (size_t copy = 0; copy < copies; ++copy) {
        for (u64 changes = random() % 3; changes > 0; --changes) word[random() % length] = 1 + random() % sigma;
        text.insert(text.end(), word.begin(), word.end());
        if (shape == string_shape::collection || copy + 1 == copies) text.push_back(0);
    }
    return text;
}

TEST(thresholds, of_every_short_string_and_collection) {
    std::mt19937_64 random(1);
    for (size_t length = 0; length <= 6; ++length) {
        for_each_word(length, 0, 3, [&](const values& word) {
            if (!HasFailure()) check(terminated(word), random_trial(random));
        });
    }
}

TEST(thresholds, of_random_texts_with_any_number_of_runs) {
    for (u64 seed = 0; seed < 120 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        std::mt19937_64 random(seed);
        const trial how = random_trial(random);
        const u64 sigma = std::array<u64, 5>{1, 2, 4, 20, 255}[random() % 5];
        const string_shape shape = seed % 2 == 0 ? string_shape::linear : string_shape::collection;
        check(seed % 3 == 0 ? terminated(repetitive_word(random, random() % 3000, sigma))
                            : strains(random, 1 + random() % (seed % 3 == 1 ? 50 : 400),
                                      1 + random() % (seed % 3 == 1 ? 100 : 15), sigma, shape),
              how);
    }
}

TEST(thresholds, of_two_runs_and_of_n) {
    values all_bytes(255);
    std::iota(all_bytes.begin(), all_bytes.end(), 1);
    std::mt19937_64 random(1);
    for (const values& text : {values(2000, 7), all_bytes, values(500, 0), fibonacci_word(3000)})
        check(terminated(text), random_trial(random));
}

TEST(thresholds, of_long_texts_in_each_budget) {
    std::mt19937_64 random(1);
    const values repetitive = strains(random, 60, 3000, 4, string_shape::collection),
                 noise = terminated(random_word(random, 200'000, 200));
    for (const u64 ram_bytes : {mib, 3 * mib, 32 * mib}) {
        trial how;
        how.settings.ram_bytes = ram_bytes;
        how.settings.threads = 3;
        if (ram_bytes == 32 * mib) how.tuning.access = disk_access::direct;
        check(repetitive, how);
        check(noise, how);
    }
}

TEST(thresholds, of_long_runs_take_less_disk_than_their_values) {
    std::mt19937_64 random(1);
    const values text = strains(random, 200, 1000, 4, string_shape::collection);
    trial how;
    how.with_text = false;
    how.tuning.resident_bytes = 0;
    const auto dropped_bytes = [](const report& facts) {
        const auto is_merge = [](const phase_report& phase) { return phase.name == "merge"; };
        return std::find_if(facts.phases.begin(), facts.phases.end(), is_merge)->bytes_read;
    };
    memory_file lcp;
    io::job job(how.settings);
    how.write_arrays(job, {array_of(collection_oracle(text).bwt, 8), std::nullopt, {}, string_shape::collection},
                     {{&lcp}});
    EXPECT_LT(4 * dropped_bytes(check(text, how)), dropped_bytes(job.finish()));
}

}  // namespace
}  // namespace plcp_em::test
