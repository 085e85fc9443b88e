// The PLCP values, linear and circular, against the oracle.
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

constexpr u64 all_rounds = ~u64{0};

values from_string(const std::string& text) {
    return {text.begin(), text.end()};
}

/// Varies the route from one string to the next, since there are too many strings to try each on all.
trial varied_trial(u64 index, string_shape shape) {
    trial made;
    made.shape = shape;
    const std::array<std::optional<u64>, 5> rounds{std::nullopt, 0, 1, 2, all_rounds};
    made.settings.max_rounds = rounds[index % 5];
    made.with_text = index % 2 == 0;
    made.given = index % 3 == 0 ? trial::positions::none : trial::positions::samples;
    if (index % 7 < 3) made.tuning.digit_bits = 1;
    return made;
}

TEST(linear, banana_has_the_documented_bits) {
    const trial plain;
    const trial::result made = plain.run(plain.input_of(oracle(terminated(from_string("banana")))));
    EXPECT_EQ(values_of(made.parsed.bits), (values{1, 0, 0, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1}));
    EXPECT_FALSE(made.parsed.circular);
}

TEST(linear, every_short_string) {
    u64 index = 0;
    for (const auto& [sigma, longest] : {std::pair{2U, 10U}, {3U, 6U}}) {
        for (size_t length = 0; length <= longest; ++length) {
            for_each_word(length, 1, sigma, [&](const values& word) {
                ASSERT_TRUE(varied_trial(index++, string_shape::linear).agrees(terminated(word)));
            });
        }
    }
}

TEST(linear, known_families_on_every_route) {
    values all_bytes(255);
    std::iota(all_bytes.begin(), all_bytes.end(), 1);
    for (const values& word : {values{}, values{255}, all_bytes, values(300, 7), fibonacci_word(610),
                               thue_morse_word(512), de_bruijn_word(1024)}) {
        for (u64 route = 0; route < 30; ++route) {
            ASSERT_TRUE(varied_trial(route, string_shape::linear).agrees(terminated(word))) << route;
        }
    }
}

TEST(linear, lengths_around_words_blocks_and_the_select_switch) {
    std::mt19937_64 random(1);
    for (const u64 centre : values{32, 64, 128, 4032, 4096, 16384, 50000, 65536}) {
        for (u64 n = centre - 1; n <= centre + 1; ++n) {
            trial each = varied_trial(n, string_shape::linear);
            each.settings.threads = 2;
            ASSERT_TRUE(each.agrees(terminated(repetitive_word(random, n - 1, 4)))) << n;
        }
    }
}

TEST(linear, random_texts_and_settings) {
    for (u64 seed = 0; seed < 400; ++seed) {
        std::mt19937_64 random(seed);
        const u64 sigma = values{1, 2, 4, 26, 255}[random() % 5];
        const values word = repetitive_word(random, random() % (seed % 8 == 0 ? 4000 : 500), sigma);
        ASSERT_TRUE(random_trial(random).agrees(terminated(word))) << "seed " << seed;
    }
}

TEST(linear, every_fan_out) {
    std::mt19937_64 random(2);
    const values text = terminated(repetitive_word(random, 3000, 255));
    for (unsigned bits = 1; bits <= 8; ++bits) {
        trial each = random_trial(random);
        each.settings.max_rounds = 5;
        each.tuning.digit_bits = bits;
        ASSERT_TRUE(each.agrees(text)) << bits;
    }
}

TEST(linear, texts_larger_than_every_buffer_of_the_least_budget) {
    std::mt19937_64 random(3);
    const values text = terminated(repetitive_word(random, 400000, 200));
    for (u64 route = 0; route < 2; ++route) {
        trial each = varied_trial(route, string_shape::linear);
        each.settings.ram_bytes = (1 + route) * mib;
        each.settings.threads = 4;
        ASSERT_TRUE(each.agrees(text)) << route;
    }
}

TEST(linear, long_texts_past_the_page_cache) {
    std::mt19937_64 random(6);
    for (const u64 sigma : values{4, 200}) {
        const values text = terminated(repetitive_word(random, 600000, sigma));
        for (const disk_access access : {disk_access::advised, disk_access::direct}) {
            trial each;
            each.settings.ram_bytes = 20 * mib;
            each.settings.threads = 2;
            each.with_text = sigma == 4;
            each.given = sigma == 4 ? trial::positions::samples : trial::positions::none;
            each.tuning.access = access;
            each.tuning.request_bytes = 16 * kib;
            each.tuning.resident_bytes = 64 * kib;
            each.tuning.block_ranks = 4096;
            each.tuning.max_array_bytes = 32 * kib;
            ASSERT_TRUE(each.agrees(text)) << sigma;
        }
    }
}

TEST(linear, recoding_in_several_passes_does_not_set_the_peak_of_disk) {
    std::mt19937_64 random(7);
    trial each;
    each.settings.ram_bytes = 2 * mib;
    each.settings.threads = 2;
    const report facts = each.run(each.input_of(oracle(terminated(random_word(random, 1000000, 95))))).facts;
    ASSERT_EQ(facts.phases.at(1).name, "recode");
    EXPECT_GT(facts.phases[1].bytes_read, facts.n / 4);  // of scratch, so there was a second pass
    EXPECT_LT(facts.phases[1].peak_disk_bytes, facts.peak_disk_bytes);
    EXPECT_LT(facts.phases[1].peak_disk_bytes, facts.n * 5 / 4);
}

TEST(linear, max_rounds_is_obeyed) {
    const oracle string(terminated(values(100, 1)));
    trial each;
    for (const u64 limit : values{0, 1, 50}) {
        each.settings.max_rounds = limit;
        EXPECT_EQ(each.run(each.input_of(string)).facts.rounds, limit);
    }
    each.settings.max_rounds = all_rounds;
    const report pure = each.run(each.input_of(string)).facts;
    EXPECT_GE(pure.rounds, 100U);
    for (const phase_report& phase : pure.phases) EXPECT_NE(phase.name, "compare");
}

TEST(linear, the_switch_does_not_wait_for_a_long_repeat) {
    std::mt19937_64 random(4);
    values twice = random_word(random, 3000, 4);
    twice.insert(twice.end(), twice.begin(), twice.end());
    const trial plain;
    const report facts = plain.run(plain.input_of(oracle(terminated(twice)))).facts;
    EXPECT_GE(facts.max_lcp, 3000U);
    EXPECT_LT(facts.rounds, 20U);
}

TEST(integers, every_width_with_sparse_symbols) {
    for (unsigned width = 1; width <= 64; ++width) {
        std::mt19937_64 random(width);
        values symbols = random_word(random, 40, low_mask(width));
        symbols[1] = low_mask(width);
        values word = repetitive_word(random, 300, symbols.size() - 1);
        for (u64& letter : word) letter = symbols[letter];
        trial each = random_trial(random);
        each.width = width;
        each.settings.max_rounds = std::min<u64>(each.settings.max_rounds.value_or(3), 7);
        ASSERT_TRUE(each.agrees(terminated(word))) << width;
    }
}

TEST(integers, sigma_up_to_n_in_the_least_budget) {
    std::mt19937_64 random(5);
    values word(20000);
    for (u64 i = 0; i < word.size(); ++i) word[i] = mix(i + 1);
    for (u64 route = 0; route < 2; ++route) {
        trial each = varied_trial(route, string_shape::linear);
        each.width = 64;
        each.settings.ram_bytes = mib;
        ASSERT_TRUE(each.agrees(terminated(word))) << route;
        std::copy_n(word.begin(), 500, word.end() - 700);
    }
}

TEST(circular, the_papers_example_and_a_power) {
    trial each;
    each.shape = string_shape::circular;
    const trial::result abbab = each.run(each.input_of(oracle(from_string("abbab"))));
    EXPECT_EQ(abbab.plcp, (values{2, 1, 0, 0, 3}));
    EXPECT_EQ(values_of(abbab.parsed.bits), (values{0, 0, 0, 1, 1, 1, 1, 0, 1}));
    EXPECT_EQ(abbab.parsed.circular.value().shift, 1U);

    const trial::result aaaa = each.run(each.input_of(oracle(from_string("aaaa"))));
    EXPECT_EQ(aaaa.plcp, values{0});
    EXPECT_EQ(aaaa.parsed.circular.value().period, 1U);
    EXPECT_EQ(aaaa.parsed.circular.value().n, 4U);
}

TEST(circular, every_short_string_and_its_powers) {
    u64 index = 0;
    for (const auto& [sigma, longest] : {std::pair{2U, 8U}, {3U, 5U}}) {
        for (size_t length = 1; length <= longest; ++length) {
            for_each_word(length, 0, sigma, [&](const values& word) {
                values power;
                for (int exponent = 1; exponent <= 3; ++exponent, index += 7) {
                    power.insert(power.end(), word.begin(), word.end());
                    ASSERT_TRUE(varied_trial(index / 3, string_shape::circular).agrees(power));
                }
            });
        }
    }
}

TEST(circular, random_strings_and_settings) {
    for (u64 seed = 0; seed < 300; ++seed) {
        std::mt19937_64 random(seed);
        trial each = random_trial(random);
        each.shape = string_shape::circular;
        each.width = std::array{8U, 8U, 5U, 13U}[random() % 4];
        const values word = repetitive_word(random, 1 + random() % 400, values{2, 4, 32}[random() % 3]);
        values power;
        for (u64 copies = values{1, 1, 2, 5}[random() % 4]; copies > 0; --copies) {
            for (const u64 letter : word) power.push_back(letter - 1);
        }
        ASSERT_TRUE(each.agrees(power)) << "seed " << seed;
    }
}

}  // namespace
}  // namespace plcp_em::test
