// The plan, list ranking and the codecs of columns and drops, each by itself.
#include <numeric>

#include "support/small_workspace.hpp"
#include "walk/column_codec.hpp"
#include "walk/derive/list_ranking.hpp"
#include "walk/to_rank/drop_codec.hpp"

namespace plcp_em::test {
namespace {

walk::plan plan_for(u64 n, u64 ram_bytes, unsigned threads, u64 largest_code = 255) {
    options settings;
    settings.ram_bytes = ram_bytes;
    settings.threads = threads;
    io::job job(settings);
    return walk::make_plan(job, {n, largest_code, false}, {});
}

TEST(plan, cuts_the_ranks_whole_and_keeps_each_phase_within_the_budget) {
    for (const u64 n : values{1, 1000, 1'000'000'000, io::max_symbols}) {
        for (const u64 ram_bytes : values{mib, 7 * mib, 1024 * mib}) {
            for (const unsigned threads : {1U, 64U}) {
                SCOPED_TRACE(testing::Message() << n << " symbols, " << ram_bytes << " bytes, " << threads);
                const walk::plan made = plan_for(n, ram_bytes, threads);
                const lf::geometry& shape = made.shape;
                EXPECT_EQ(shape.chunk_ranks % shape.block_ranks, 0U);
                EXPECT_EQ(shape.chunk_end(shape.chunks() - 1), n);
                EXPECT_LE(shape.workers, std::min<u64>(threads, shape.chunks()));
                const u64 cursor_bytes = shape.workers * shape.cursor_bytes;
                EXPECT_LT(made.during_rounds.total_bytes + cursor_bytes, ram_bytes);
                EXPECT_LT(made.during_walk.total_bytes + 2 * made.column_bytes + cursor_bytes, ram_bytes);
                EXPECT_LT(made.during_comparisons.total_bytes + made.segment_bytes + made.correction_bytes, ram_bytes);
            }
        }
    }
}

TEST(plan, takes_several_passes_only_where_the_cursors_do_not_fit) {
    EXPECT_EQ(plan_for(1'000'000, 64 * mib, 1).shape.digit_bits, 8U);
    EXPECT_EQ(plan_for(1'000'000, mib, 1).shape.digit_bits, 4U);
    EXPECT_EQ(plan_for(1'000'000, mib, 1, 4).shape.digit_bits, 3U);
}

TEST(plan, derives_samples_further_apart_where_runs_are_long) {
    std::mt19937_64 random(1);
    values long_runs(20'000, 1);
    std::fill_n(long_runs.begin(), 7777, 2);
    EXPECT_EQ(small_workspace(terminated(long_runs)).work.layout.stride, 64U);
    EXPECT_EQ(small_workspace(terminated(random_word(random, 20'000, 4))).work.layout.stride, 32U);
}

TEST(ruling_set, has_one_ruler_in_each_group_and_finds_it_among_many) {
    constexpr u64 size = 250'001, origin = 70'000;
    for (const unsigned group_bits : {0U, 2U, 7U}) {
        const walk::ruling_set rulers(size, group_bits, origin);
        values found, expected;
        for (u64 first = 0; first < size; first += 64) {
            std::array<u16, 64> places{};
            std::iota(places.begin(), places.end(), 0);
            for (u64 rest = rulers.find_rulers(first, places) & low_mask(size - first); rest != 0; rest &= rest - 1)
                found.push_back(first + lowest_one(rest));
        }
        for (u64 group = 0; group < rulers.count(); ++group) expected.push_back(rulers.ruler_of(group));
        EXPECT_TRUE(found == expected);
        EXPECT_TRUE(rulers.is_ruler(origin));
    }
}

TEST(column_codec, squeezes_a_strip_of_few_gains) {
    small_workspace small({1, 0});
    constexpr size_t count = 8192;
    for (const size_t gains : {size_t{0}, count / 8 - 1, count / 8, count}) {
        std::vector<u8> strip(count + 8), back(count + 8);
        std::fill_n(strip.begin(), gains, 1);
        io::scratch_file column(small.work.space);
        walk::strip_writer out(small.job, lf::best_kernels(), count, walk::unary_width, column);
        out.write({strip.data(), count});
        out.flush();
        EXPECT_EQ(column.size() < count / 8, gains < count / 8);
        walk::strip_reader::place start{io::read_ahead(small.job)};
        walk::strip_reader(small.job.memory(), lf::best_kernels(), count)
            .read(column, start, walk::unary_width, {back.data(), count});
        EXPECT_TRUE(std::equal(strip.begin(), strip.begin() + count, back.begin())) << gains;
    }
}

TEST(list_ranking, gives_each_node_its_distance_and_notices_a_second_cycle) {
    std::mt19937_64 random(1);
    small_workspace small(terminated(random_word(random, 1000, 4)));
    values order(5000), links(order.size()), distances(order.size());
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    const walk::link_format format(order.size(), 9);
    u64 total = 0;
    for (size_t i = 0; i < order.size(); ++i) {
        const u64 length = 1 + random() % 9;
        links[order[i]] = format.pack(order[(i + 1) % order.size()], length);
        distances[order[i]] = std::exchange(total, total + length);
    }
    values two_cycles = links;
    std::swap(two_cycles[order[10]], two_cycles[order[3000]]);

    for (const u64 array_bytes : values{mib, 4000, 0}) {  // in RAM; shortened once; shortened to one node
        walk::plan layout = small.work.layout;
        layout.max_array_bytes = array_bytes;
        const auto rank = [&](const values& list) {
            return walk::rank_list(small.work.space, layout, {array_of(list, format.bits()), format, order[0], total});
        };
        EXPECT_TRUE(values_of(rank(links).value()) == distances) << array_bytes;
        EXPECT_FALSE(rank(two_cycles).has_value()) << array_bytes;
    }
}

TEST(drop_codec, returns_its_drops_in_the_bytes_that_it_promises) {
    std::mt19937_64 random(1);
    io::memory_budget budget(mib);
    walk::drop_encoder encoder(budget, lf::best_kernels(), 1000);
    const walk::drop_decoder decoder(budget, 1000);
    for (const u64 largest_gap : values{1, 60, 5000, 60000}) {
        std::vector<lf::walker> walkers;
        values places, dropped;
        walk::width_counts counts{};
        for (u64 place = 0; place < 65536 && places.size() < 1000; place += 1 + random() % largest_gap) {
            walkers.push_back(lf::make_walker(7, places.emplace_back(place)));
            ++counts[bit_width(dropped.emplace_back(random() & low_mask(random() % 45)))];
        }
        const walk::value_widths widths = walk::choose_widths(counts, io::max_symbols - 1);
        EXPECT_EQ(widths[3], io::max_symbol_bits);
        const const_bytes coded = encoder.encode(walkers, dropped.data(), widths);
        std::vector<u8> group(walk::max_drop_bytes(places.size(), 1, widths));
        ASSERT_LT(coded.size(), group.size());
        std::copy(coded.begin(), coded.end(), group.begin());

        values found_places, found;
        decoder.decode({group.data(), coded.size()}, widths, [&](u64 place, u64 value) {
            found_places.push_back(place);
            found.push_back(value);
        });
        EXPECT_EQ(found_places, places);
        EXPECT_EQ(found, dropped);
    }
}

}  // namespace
}  // namespace plcp_em::test
