// Inputs that do not belong together: the right error, and never a wrong answer.
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

oracle some_string(u64 seed, size_t length = 500) {
    std::mt19937_64 random(seed);
    return oracle(terminated(repetitive_word(random, length, 4)));
}

testing::AssertionResult refused(const trial& how, const oracle& damaged, const std::vector<std::string>& parts) {
    return throws<input_error>([&] { how.run(how.input_of(damaged)); }, parts);
}

/// The text of a BWT with one 0, or nothing if LF has several cycles.
std::optional<values> invert(const values& bwt) {
    values psi(bwt.size()), text;
    std::iota(psi.begin(), psi.end(), 0);
    std::stable_sort(psi.begin(), psi.end(), [&](u64 a, u64 b) { return bwt[a] < bwt[b]; });
    for (u64 rank = psi[0]; text.empty() || text.back() != 0; rank = psi[rank]) text.push_back(bwt[psi[rank]]);
    return text.size() == bwt.size() ? std::optional(text) : std::nullopt;
}

TEST(bad_input, terminators_are_counted) {
    oracle none = some_string(1), three = none;
    none.bwt[none.isa[0]] = 1;
    three.bwt[three.isa[5]] = three.bwt[three.isa[6]] = 0;
    EXPECT_TRUE(refused({}, none, {"the.bwt", "no terminator", "inputs::shape = circular"}));
    EXPECT_TRUE(refused({}, three, {"the.bwt", "3 terminators"}));
    EXPECT_TRUE(throws<input_error>([] { trial().run({array_of({}, 8, "the.bwt")}); }, {"the.bwt", "no symbols"}));
}

TEST(bad_input, a_bwt_of_two_cycles_is_blamed_whatever_else_is_given) {
    oracle string = some_string(2);
    const auto differing = std::adjacent_find(string.bwt.begin() + 100, string.bwt.end(), std::not_equal_to<>());
    std::iter_swap(differing, differing + 1);
    ASSERT_FALSE(invert(string.bwt));
    for (u64 seed = 0; seed < 30; ++seed) {
        std::mt19937_64 random(seed);
        ASSERT_TRUE(refused(random_trial(random), string,
                            {"the.bwt", "not one cycle", "inputs::order", "inputs::shape = circular"}))
            << seed;
    }
}

TEST(bad_input, samples_are_blamed_at_any_rate) {
    oracle string = some_string(3);
    string.isa = some_string(4).isa;
    string.sa = some_string(4).sa;
    trial how;
    for (const u64 rate : values{1, 7, 32, 100, 1 << 20}) {
        how.rate = rate;
        EXPECT_TRUE(refused(how, string, {"the.samples", "another text's"})) << rate;
    }
    how.given = trial::positions::suffix_array;
    EXPECT_TRUE(refused(how, string, {"the.sa", "another text's"}));
}

TEST(bad_input, samples_of_a_rotation_are_refused) {
    oracle string = some_string(5);
    std::rotate(string.isa.begin(), string.isa.begin() + 1, string.isa.end());
    EXPECT_TRUE(refused({}, string, {"the.samples", "another text's"}));
}

TEST(bad_input, samples_out_of_range_too_few_or_all_equal) {
    oracle string = some_string(6);
    string.isa[64] = string.isa.size();
    EXPECT_TRUE(refused({}, string, {"the.samples", "entry 2", "out of range"}));
    string.isa.resize(400);
    EXPECT_TRUE(refused({}, string, {"the.samples", "too few"}));

    trial small;
    small.settings.ram_bytes = mib;
    values ones(1 << 20, 1);
    ones.back() = 0;
    const walk::bwt_arrays from{array_of(ones, 1), std::nullopt,
                                format::isa_samples{array_of(values(1 << 15, 1), 1, "the.samples"), 32}};
    EXPECT_TRUE(throws<input_error>([&] { small.run(from); }, {"the.samples", "another text's"}));
}

TEST(bad_input, a_text_that_differs_in_two_bytes_or_in_length) {
    oracle string = some_string(7);
    const auto differing = std::adjacent_find(string.text.begin() + 9, string.text.end(), std::not_equal_to<>());
    std::iter_swap(differing, differing + 1);
    EXPECT_TRUE(refused({}, string, {"the.text", "is not the text of the.bwt"}));
    string.text.pop_back();
    EXPECT_TRUE(refused({}, string, {"the.text", "500 symbols, not 501"}));
}

TEST(bad_input, every_copy_of_a_powers_root_is_checked) {
    oracle string(values{1, 2, 2, 1, 2, 2, 1, 2, 2});
    string.text.back() = 1;
    trial how;
    how.shape = string_shape::circular;
    EXPECT_TRUE(refused(how, string, {"the.text"}));
}

TEST(bad_input, a_length_past_the_limit) {
    const format::packed_array huge{std::make_shared<memory_file>("the.bwt"), 0, io::max_symbols + 1, 8};
    EXPECT_TRUE(throws<input_error>([&] { trial().run({huge}); }, {"the.bwt", "2^44"}));
}

void damage(values& array, u64 value_end, std::mt19937_64& random) {
    u64 &one = array[random() % array.size()], &other = array[random() % array.size()];
    switch (random() % 5) {
        case 0:
            one = random() % value_end;
            break;
        case 1:
            one = other;
            break;
        case 2:
            std::reverse(std::min(&one, &other), std::max(&one, &other));
            break;
        default:
            std::swap(one, other);
    }
}

TEST(bad_input, thousands_of_mutations_throw_or_give_the_answer_for_their_bwt) {
    u64 answered = 0, thrown = 0;
    for (u64 seed = 0; seed < 3000; ++seed) {
        std::mt19937_64 random(seed);
        const oracle original = some_string(seed, 1 + random() % 150);
        oracle string = original;
        trial how = random_trial(random);
        how.settings.threads = 1;
        how.tuning.resident_bytes = 32 * kib;
        for (u64 count = 1 + random() % 2; count > 0; --count) {
            values& array = *std::array{&string.bwt, &string.bwt, &string.text, &string.isa, &string.sa}[random() % 5];
            damage(array, &array == &string.isa || &array == &string.sa ? array.size() + 1 : 6, random);
        }
        values answer;
        try {
            answer = how.run(how.input_of(string)).plcp;
        } catch (const input_error&) {
            ASSERT_TRUE(std::tie(string.bwt, string.text, string.isa, string.sa) !=
                        std::tie(original.bwt, original.text, original.isa, original.sa))
                << seed;
            ++thrown;
            continue;
        }
        ++answered;
        ASSERT_EQ(std::count(string.bwt.begin(), string.bwt.end(), 0), 1) << "seed " << seed;
        const values text = invert(string.bwt).value_or(values{});
        ASSERT_TRUE(!text.empty() && (!how.with_text || text == string.text)) << "seed " << seed;
        ASSERT_EQ(answer, oracle(text).plcp) << "seed " << seed;
    }
    EXPECT_GT(answered, 300U);
    EXPECT_GT(thrown, 1000U);
}

}  // namespace
}  // namespace plcp_em::test
