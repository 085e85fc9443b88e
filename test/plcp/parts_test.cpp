// The tally and the text matcher, each by itself.
#include "plcp/tally.hpp"
#include "plcp/text_matcher.hpp"
#include "support/small_workspace.hpp"

namespace plcp_em::test {
namespace {

TEST(tally, counts_the_rounds_in_which_each_rank_was_active) {
    std::mt19937_64 random(1);
    const values bwt = terminated(random_word(random, 1000, 4));
    for (const u64 rounds : values{0, 1, plcp::tally::max_logged, plcp::tally::max_logged + 1, 40}) {
        small_workspace small(bwt);
        const lf::geometry& shape = small.work.shape();
        plcp::tally counts(small.work);
        values expected(bwt.size()), found(bwt.size());
        const auto for_each_block = [&](auto visit) {
            for (size_t chunk = 0; chunk < shape.chunks(); ++chunk) {
                shape.for_each_block(0, chunk, [&](const lf::block& at) {
                    values active(words_for(at.ranks));
                    for (u64& word : active) word = (random() % 2 == 0 ? random() : 0) | 1;
                    add_plane(at, active, expected);
                    visit(at, span<const u64>(active));
                });
            }
        };
        for (u64 round = 0; round < rounds; ++round) {
            counts.begin_round();
            for_each_block([&](const lf::block& at, span<const u64> active) { counts.add(at, active); });
        }
        counts.begin_taking();
        for_each_block([&](const lf::block& at, span<const u64> active) {
            counts.take(at, active,
                        [&](unsigned bit, span<const u64> plane) { add_plane(at, plane, found, u64{1} << bit); });
        });
        EXPECT_EQ(found, expected) << rounds << " rounds";
    }
}

/// With a segment of only the first 64 symbols, and the least RAM.
values match_lengths(const values& text, unsigned width, plcp::zeros rule,
                     const std::vector<plcp::position_pair>& pairs) {
    io::job job(quick_options());
    const format::packed_array array = array_of(text, width);
    plcp::text_window segment(job.memory(), array, 64);
    segment.load(0, 64);
    plcp::text_matcher matcher(job, segment, rule, 200);
    matcher.expect(pairs.size(), [&](size_t i) { return pairs[i].high; });
    values lengths(pairs.size());
    matcher.match(pairs, lengths);
    return lengths;
}

TEST(text_matcher, matches_past_its_windows_and_round_the_end_of_the_text) {
    values text(9000);
    for (size_t i = 0; i < text.size(); ++i) text[i] = 1 + i % 3;
    text[5000] = 4;
    for (const unsigned width : {3U, 8U, 17U}) {
        EXPECT_EQ(match_lengths(text, width, plcp::zeros::match, {{0, 1}, {0, 3}, {1, 4999}, {0, 8997}}),
                  (values{0, 4997, 1, 5000}));
    }
}

TEST(text_matcher, stops_at_the_terminators_of_a_collection) {
    values text{1, 2, 0, 3, 1, 2, 0, 3, 4};
    text.resize(100, 5);
    EXPECT_EQ(match_lengths(text, 8, plcp::zeros::match, {{0, 4}}), values{4});
    EXPECT_EQ(match_lengths(text, 8, plcp::zeros::differ, {{0, 4}}), values{2});
}

}  // namespace
}  // namespace plcp_em::test
