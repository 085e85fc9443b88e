// The LCP array and the samples of an index, against the oracle.
#include "walk/to_rank/rank_order.hpp"

#include "api/steps.hpp"
#include "io/job.hpp"
#include "support/collection_oracle.hpp"
#include "support/trial.hpp"

namespace plcp_em::test {
namespace {

std::string lcp_file(const trial& how, const oracle& string, std::optional<unsigned> raw_bytes) {
    memory_file file;
    io::job job(how.settings);
    how.write_arrays(job, how.input_of(string), {{&file, sdsl_format::v2, raw_bytes}});
    return file.contents;
}

void count_walks(trial& how, size_t& walks) {
    how.settings.on_progress = [&walks, last = std::string()](const progress& now) mutable {
        walks += std::exchange(last, now.phase) != now.phase && now.phase == "rank order" ? 1U : 0U;
        return true;
    };
}

TEST(lcp_array, has_the_narrowest_width) {
    for (u64 seed = 0; seed < 40; ++seed) {
        std::mt19937_64 random(seed);
        const oracle string(terminated(repetitive_word(random, seed * seed, 3)));
        const unsigned width = std::max(bit_width(*std::max_element(string.lcp.begin(), string.lcp.end())), 1U);
        ASSERT_EQ(lcp_file(random_trial(random), string, {}), vector_file(string.lcp, width)) << "seed " << seed;
    }
}

TEST(lcp_array, raw_integers_must_hold_the_largest_value) {
    const oracle fits(terminated(values(256, 1))), overflows(terminated(values(257, 1)));
    EXPECT_EQ(lcp_file({}, fits, 1), pack(fits.lcp, 8));
    EXPECT_EQ(lcp_file({}, overflows, 5), pack(overflows.lcp, 40));
    EXPECT_TRUE(throws<input_error>([&] { lcp_file({}, overflows, 1); }, {"256", "raw_bytes = 2"}));
}

TEST(rank_order, takes_one_walk_unless_the_drops_would_fill_the_disk) {
    std::mt19937_64 random(1);
    const oracle string(terminated(random_word(random, 1000000, 4)));
    trial how;
    how.settings.ram_bytes = mib;
    size_t walks = 0;
    count_walks(how, walks);
    EXPECT_TRUE(lcp_file(how, string, 1) == pack(string.lcp, 8));
    EXPECT_EQ(std::exchange(walks, 0), 1U);

    index_request by_position;  // all of these fall in the first sweep
    by_position.position_rates = {32};
    by_position.on_sample = [&](u64 rank, u64 position) { EXPECT_EQ(string.sa[rank], position); };
    io::job first_job(how.settings);
    how.serve(first_job, how.input_of(string), by_position, nullptr);
    EXPECT_EQ(std::exchange(walks, 0), 1U);

    index_request request;
    values sa;
    request.rank_rate = 1;
    request.on_sample = [&](u64, u64 position) { sa.push_back(position); };
    io::job job(how.settings);
    how.serve(job, how.input_of(string), request, nullptr);
    EXPECT_TRUE(sa == string.sa);
    EXPECT_GT(walks, 1U);
    EXPECT_LT(job.finish().peak_disk_bytes, 2 * sa.size());  // the suffix array takes 2.5 bytes a symbol
}

TEST(rank_order, borrows_the_disk_of_a_later_file_only_to_make_do_with_one_walk) {
    std::mt19937_64 random(1);
    const oracle string(terminated(random_word(random, 200000, 4)));
    const auto walks_with = [&](unsigned proved_bits) {
        trial how;
        how.settings.ram_bytes = mib;
        size_t walks = 0, samples = 0;
        count_walks(how, walks);
        const walk::row_receiver count{[&](const walk::row_block& rows) {
            for (size_t i = 0; i < rows.positions.cells.size(); ++i)
                samples +=
                    string.sa[rows.at.first_rank + rows.positions.place_of(i)] == rows.positions.cells[i] ? 1U : 0U;
        }};
        io::job job(how.settings);
        api::with_workspace(job, how.input_of(string), how.tuning, [&](walk::workspace& work) {
            walk::scan_rows(work, {"", {4, 0, proved_bits}}, {walk::row_sampling{2}}, count);  // some 10 bits a symbol
        });
        EXPECT_EQ(samples, ceil_div(string.sa.size(), 2));
        return walks;
    };
    EXPECT_GT(walks_with(0), 1U);
    EXPECT_EQ(walks_with(4), walks_with(0));
    EXPECT_EQ(walks_with(16), 1U);
}

TEST(rank_order, gives_both_columns_of_a_block_together) {
    for (u64 seed = 0; seed < 40; ++seed) {
        std::mt19937_64 random(seed);
        values text = repetitive_word(random, 1 + random() % 3000, 3);
        for (size_t i = 0; seed % 2 == 0 && i < text.size(); i += 1 + random() % 20) text[i] = 0;
        const collection_oracle strings(terminated(text));
        const trial how = random_trial(random);
        values sa, lcp;
        const walk::row_receiver collect{[&](const walk::row_block& rows) {
            sa.insert(sa.end(), rows.positions.cells.begin(), rows.positions.cells.end());
            lcp.insert(lcp.end(), rows.values.cells.begin(), rows.values.cells.end());
            EXPECT_EQ((values{sa.size(), lcp.size()}), values(2, rows.at.end_rank()));
        }};
        io::job job(how.settings);
        const walk::bwt_arrays from{array_of(strings.bwt, 8), std::nullopt, {}, string_shape::collection};
        api::with_workspace(job, from, how.tuning, [&](walk::workspace& work) {
            walk::scan_rows(work, {}, {walk::row_sampling(), plcp::find_plcp_bits(work)}, collect);
        });
        ASSERT_TRUE(sa == strings.sa && lcp == strings.lcp) << "seed " << seed;
    }
}

TEST(index_parts, arrive_in_rank_order) {
    for (u64 seed = 0; seed < 40; ++seed) {
        std::mt19937_64 random(seed);
        const oracle string(terminated(repetitive_word(random, random() % 1500, 5)));
        const trial how = random_trial(random);
        index_request request;
        request.rank_rate = random() % 12;
        request.position_rates = {1 + random() % 64, 1 + random() % 64};
        u64 n = 0;
        values lcp;
        std::vector<std::pair<u64, u64>> samples, expected;
        request.on_start = [&](u64 size) { n = size; };
        request.on_sample = [&](u64 rank, u64 position) { samples.emplace_back(rank, position); };
        if (seed % 2 == 0)
            request.on_lcp = [&](const u64* some, size_t count) { lcp.insert(lcp.end(), some, some + count); };
        memory_file vector;
        io::job job(how.settings);
        how.serve(job, how.input_of(string), request, seed % 3 == 0 ? &vector : nullptr);

        for (u64 rank = 0; rank < string.sa.size(); ++rank) {
            const u64 position = string.sa[rank];
            if ((request.rank_rate != 0 && rank % request.rank_rate == 0) ||
                position % request.position_rates[0] == 0 || position % request.position_rates[1] == 0) {
                expected.emplace_back(rank, position);
            }
        }
        ASSERT_EQ(n, string.sa.size());
        ASSERT_EQ(samples, expected) << "seed " << seed;
        ASSERT_EQ(lcp, seed % 2 == 0 ? string.lcp : values{}) << "seed " << seed;
        ASSERT_EQ(vector.contents, seed % 3 == 0 ? how.run(how.input_of(string)).file->contents : "")
            << "seed " << seed;
    }
}

}  // namespace
}  // namespace plcp_em::test
