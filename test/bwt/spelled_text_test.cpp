// Integer texts of every width, against the sorted rotations.
#include "bwt/alphabets/spelled_text.hpp"

#include <set>

#include "bwt/alphabets/distinct_symbols.hpp"
#include "format/sdsl/int_vector.hpp"
#include "io/job.hpp"
#include "support/checks.hpp"
#include "support/collection_oracle.hpp"
#include "support/memory_file.hpp"
#include "support/oracle.hpp"
#include "support/words.hpp"

namespace plcp_em::test {
namespace {

options least_budget() {
    options settings = quick_options();
    settings.ram_bytes = mib;
    return settings;
}

TEST(integer_text, every_width_and_shape) {
    std::mt19937_64 random(1);
    for (unsigned width = 1; width <= 64; ++width) {
        for (const string_shape shape : {string_shape::linear, string_shape::circular}) {
            const bool linear = shape == string_shape::linear;
            values text = repetitive_word(random, 1 + random() % 200, 6);
            for (u64& symbol : text)
                symbol = std::max<u64>(symbol == 1   ? low_mask(width)
                                       : symbol == 2 ? 0
                                                     : mix(symbol) & low_mask(width),
                                       linear ? 1 : 0);
            const oracle expected(linear ? terminated(text) : primitive_root(text));
            const auto bwt = std::make_shared<memory_file>(), samples = std::make_shared<memory_file>();
            io::job job(least_budget());
            bwt::transform_integers(job, array_of(expected.text, width), shape, *bwt, samples.get(), sdsl_format::v2);
            ASSERT_EQ(bwt->contents, vector_file(expected.bwt, width)) << width;
            ASSERT_EQ(values_of(format::open_isa_samples(samples).ranks), expected.samples(32)) << width;
            ASSERT_EQ(job.summary().sigma, std::set<u64>(expected.text.begin(), expected.text.end()).size());
        }
    }
}

TEST(spelled_text, is_spelled_and_gathered_in_parts_by_several_threads) {
    std::mt19937_64 random(2);
    options settings = quick_options();
    settings.threads = 3;
    settings.ram_bytes = 4 * mib;
    for (const auto& [width, sigma] : {std::pair<unsigned, u64>{8, 4}, {8, 255}, {5, 20}, {21, 1'500'000}}) {
        values text(110'000);
        for (u64& symbol : text) symbol = random() % 90 == 0 ? 0 : 1 + random() % sigma;
        text.back() = 0;
        memory_file bwt;
        io::job job(settings);
        bwt::transform_collection(job, array_of(text, width), alphabet::integers, bwt, sdsl_format::v2);
        EXPECT_TRUE(bwt.contents == vector_file(collection_oracle(text).bwt, width)) << width << ", " << sigma;
        EXPECT_EQ(job.finish().threads, 3U);
    }
}

TEST(integer_text, an_alphabet_larger_than_the_budget_is_counted) {
    values text(300'000);
    for (u64 i = 0; i < text.size(); ++i) text[i] = i % 200'000;
    io::job job(least_budget());
    EXPECT_EQ(bwt::count_distinct(job, array_of(text, 18)), 200'000U);
}

}  // namespace
}  // namespace plcp_em::test
