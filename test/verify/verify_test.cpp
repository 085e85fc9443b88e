// The verifier accepts the true vector and no other.
#include "verify/verify.hpp"

#include "format/sdsl/plcp_writer.hpp"
#include "io/job.hpp"
#include "plcp_em/products.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

verdict check(const trial& how, const oracle& string, const io::shared_source& file) {
    io::job job(how.settings);
    const verify::proof found = how.check(job, how.input_of(string), format::open_plcp_file(job, file));
    return {job.finish(), found.in_words, found.error_probability};
}

/// A well-formed file with these values.
io::shared_source file_of(const values& plcp) {
    values bits(2 * plcp.size() - 1);
    for (u64 i = 0; i < plcp.size(); ++i) bits[plcp[i] + 2 * i] = 1;
    const auto file = std::make_shared<memory_file>("the.plcp");
    io::job job(quick_options());
    io::scratch_space space(job, {});
    format::plcp_writer out(space, *file, sdsl_format::v3, plcp.size());
    const std::string words = pack(bits, 1, 8);
    out.write(as_bytes(span<const char>(words)));
    out.index(as_bytes(span<const char>(words)));
    out.finish(std::nullopt);
    return file;
}

TEST(verify, accepts_what_the_engine_builds) {
    for (u64 seed = 0; seed < 60; ++seed) {
        std::mt19937_64 random(seed);
        trial how = random_trial(random);
        values text = repetitive_word(random, 1 + random() % 400, 1 + seed % 7);
        if (seed % 3 == 0) how.shape = string_shape::circular;
        if (seed % 6 == 0) text.insert(text.end(), text.begin(), text.end());
        const oracle string(seed % 3 == 0 ? text : terminated(text));
        const trial::result made = how.run(how.input_of(string));
        const verdict found = check(how, string, made.file);
        ASSERT_EQ(found.facts.max_lcp, made.facts.max_lcp) << "seed " << seed;
        ASSERT_LT(found.error_probability, 1e-15);
    }
}

TEST(verify, refuses_every_single_wrong_value) {
    std::mt19937_64 random(1);
    const oracle string(terminated(repetitive_word(random, 150, 3)));
    EXPECT_EQ(check({}, string, file_of(string.plcp)).facts.n, 151U);
    u64 tried = 0;
    for (size_t i = 1; i + 1 < string.plcp.size(); ++i) {
        for (const u64 value : {string.plcp[i] + 1, string.plcp[i] - 1}) {
            if (value > string.plcp[i + 1] + 1 || value + 1 < string.plcp[i - 1]) continue;  // cannot be stored
            values wrong = string.plcp;
            wrong[i] = value;
            trial how;
            if (++tried % 2 == 0) how.tuning.max_table_symbols = 1;
            ASSERT_TRUE(
                throws<input_error>([&] { check(how, string, file_of(wrong)); }, {"the.plcp", "values are wrong"}));
        }
    }
    EXPECT_GT(tried, 50U);
}

TEST(verify, names_a_file_of_another_length_or_kind) {
    const oracle string(terminated({1, 2, 1}));
    EXPECT_TRUE(throws<input_error>([&] { check({}, string, file_of({0, 0})); }, {"for 2 symbols, not 4"}));
    trial circular;
    circular.shape = string_shape::circular;
    EXPECT_TRUE(throws<input_error>([&] { check(circular, string, file_of(string.plcp)); }, {"linear"}));
}

}  // namespace
}  // namespace plcp_em::test
