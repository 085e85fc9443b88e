// The index, the plan and the tiles of the BWT builder, each alone.
#include "bwt/leaves/leaves.hpp"
#include "bwt/merge/lf_index.hpp"
#include "bwt/merge/merge.hpp"
#include "bwt/planner.hpp"
#include "bwt/sort_cost.hpp"
#include "bwt/sort_suffixes.hpp"
#include "harness.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

/// Symbol k is about half as frequent as the one before, so its code would be too long without a limit.
std::string skewed_text(std::mt19937_64& random, size_t size) {
    std::string text(size, 0);
    for (char& c : text)
        c = static_cast<char>(random() % 500 == 0 ? 128 + random() % 128 : lowest_one(random() | 1U << 20));
    return text;
}

/// Searches the second half of `text` in the first, and compares each rank with the suffix array's.
void check_search(const std::string& text, size_t kernel, band_form form = band_form::tree) {
    const u64 half = text.size() / 2;
    std::vector<saidx_t> order(text.size());
    divsufsort(reinterpret_cast<const u8*>(text.data()), order.data(), static_cast<saidx_t>(text.size()));
    values left_before(text.size() + 1), rank_of(text.size() + 1);
    for (u64 rank = 0, left = 0; rank < text.size(); ++rank) {
        const auto position = static_cast<u64>(order[rank]);
        rank_of[position] = rank + 1;
        left_before[position] = std::exchange(left, left + (position < half ? 1 : 0));
    }

    io::job job(settings_of(1, 16 * mib));
    const text_view view{{source_of(text), 0, text.size(), 8}, text.size()};
    sort_tuning tuning = sizes_of(1, 1, 1, half, 1);
    tuning.tiles_per_page = std::exchange(tuning.pages_per_leaf, 1);
    tuning.best_kernel = kernel;
    tuning.has_only_trees = form == band_form::tree;
    const byte_set symbols = survey(job, view.text);
    const sampling none(view, 0);
    sort_state work(job, view, symbols, none, prepare_sort(job, {view.size, size_of(symbols), none}, tuning));
    compare_across_leaves(work, 0, 1);
    sort_leaves(work, 0, 1);
    const io::buffer<u8> memory(job.memory(), lf_index::bytes_within(work, half, mib));
    work.merge_buffers = io::buffer<u8>(job.memory(), merge_buffer_bytes(work.sizes));
    const lf_index index(work, {0, half}, memory.all());
    ASSERT_LE(index.size_bytes(), memory.size());

    for (u64 position = 1; position < half; position += 97)
        ASSERT_EQ(index.row_before(left_before[position]), left_before[position - 1]);
    std::array<u64, (max_search_steps + 1) * lanes_per_worker> ranks{};
    for (const auto& [count, steps] : {std::pair<u64, u64>{1, 64}, {17, 5}, {lanes_per_worker, 64}}) {
        const auto start = [&, count = count](u64 lane) { return text.size() - (half - 64) / count * lane; };
        std::vector<search_lane> lanes(count);
        for (u64 i = 0; i < count; ++i) {
            lanes[i] = {reinterpret_cast<const u8*>(text.data()) + start(i), left_before[start(i)], 0};
            for (u64 step = 0; step < steps; ++step)
                lanes[i].lt_bits |= u64{rank_of[start(i) - step] < rank_of[half]} << (63 - step);
        }
        index.search(lanes, steps, ranks.data());
        for (u64 i = 0; i < count; ++i) {
            for (u64 step = 1; step <= steps; ++step) {
                const u64 position = start(i) - step;
                ASSERT_EQ(ranks[step * count + i], left_before[position]) << position;
                ASSERT_EQ(lanes[i].lt_bits >> (steps - step) & 1, rank_of[position] < rank_of[0] ? 1U : 0U) << position;
            }
        }
    }
}

/// Counted from the portable one: BMI2's is 1, and AVX-512's is 2.
class search_kernels : public testing::TestWithParam<size_t> {};
INSTANTIATE_TEST_SUITE_P(each, search_kernels, testing::Values(0, 1, 2));

TEST_P(search_kernels, find_the_ranks_of_the_suffix_array) {
    const size_t kernel = GetParam();
    if (kernel >= kernels_for(0, band_form::tree).size()) GTEST_SKIP() << "this CPU cannot run it";
    std::mt19937_64 random(1);
    check_search(random_text(random, 2 * rows_per_band, 0, 256), kernel);
    check_search(random_text(random, 40'000, 'a', 1), kernel);
    check_search(skewed_text(random, 70'000), kernel);
    check_search(random_text(random, 200, 'a', 5), kernel);
    check_search(random_text(random, 200, 'a', 5), kernel, band_form::lines);
    check_search(random_text(random, 4 * rows_per_band, 'a', 16), kernel, band_form::lines);
    check_search(random_text(random, 40'001, 'a', 1), kernel, band_form::lines);
}

TEST(lf_index, ranks_past_32_bits_get_a_kernel_that_holds_them) {
    const std::vector<search_kernel> kernels = kernels_for(u64{1} << 32, band_form::tree);
    EXPECT_EQ(std::count(kernels.begin(), kernels.end(), avx512_kernel()), 0);

    // All bands of a run of 2^33 symbols share one tree.
    constexpr u64 rows = u64{1} << 33;
    std::vector<u8> buffer(digit_tree_builder::ram_bytes);
    digit_tree_builder builder(buffer);
    const std::vector<u8> run(rows_per_band);
    values memory(builder.shape(run) / sizeof(u64)), trees(rows / rows_per_band), targets(rows / rows_per_group);
    builder.build(run, reinterpret_cast<digit_unit*>(memory.data()));
    std::vector<symbol_entry> entries;
    for (u64 row = 0; row < rows; row += rows_per_band) {
        entries.push_back(static_cast<symbol_entry>(row % rows_per_group) << count_shift | builder.code(0));
        if (row % rows_per_group == 0) targets[row / rows_per_group] = row;
    }
    const lf_tables tables{memory.data(), trees.data(), entries.data(), targets.data(), 1, rows - 1};
    for (const search_kernel search : kernels) {
        search_lane lane{&run[64], (u64{1} << 32) - 2, 0};
        std::array<u64, 6> ranks{};
        search(tables, {&lane, 1}, 5, ranks.data());
        EXPECT_EQ(lane.rank, (u64{1} << 32) + 3);
    }
}

TEST(buffer_cutter, keeps_buffers_apart_and_within_its_memory) {
    std::vector<u8> memory(256);
    buffer_cutter buffers(memory);
    EXPECT_EQ(buffers.cut(1).data(), memory.data());
    EXPECT_EQ(buffers.cut<u64>(9).size(), 9U);
    EXPECT_EQ(buffers.rest().data(), &memory[192]);
    EXPECT_THROW(buffers.cut(65), std::logic_error);
}

text_shape shape_of(u64 size, unsigned sigma, u64 copies = 1) {
    return {size, sigma, sampling({{}, size}, copies)};
}

TEST(sort_plan, blocks_are_as_long_as_the_budget_allows) {
    const sort_plan plan = make_sort_plan(shape_of(io::max_symbols, 4), {64 * kib * mib, 8});
    EXPECT_GT(plan.leaf_symbols * plan.safe_block_leaves, 64 * kib * mib);
    EXPECT_LE(plan.merge_bytes, 64 * kib * mib);
}

TEST(sort_plan, the_least_budget_holds_a_leaf_and_its_merge) {
    for (u64 size = 1; size <= io::max_symbols; size += size / 8 + 1) {
        const u64 ram_bytes = least_sort_bytes(size);
        const sort_plan plan = make_sort_plan(shape_of(size, 256, size % 2 * 32), {ram_bytes, 4});
        const u64 table_bytes =
            size / plan.page_symbols * page_file::table_bytes + size / plan.leaf_symbols * sizeof(section_ends);
        ASSERT_LE(table_bytes + plan.workers * leaf_bytes(plan.leaf_symbols, plan.tile, true), ram_bytes) << size;
        ASSERT_LE(table_bytes + plan.merge_bytes + merge_buffer_bytes(plan), ram_bytes) << size;
        ASSERT_LE(most_merge_bytes(plan.leaf_symbols, 256, plan.tile.sa_sample_distance), plan.merge_bytes) << size;
    }
    io::job job(settings_of(2, mib));
    EXPECT_THROW(prepare_sort(job, shape_of(io::max_symbols, 4), {}), budget_error);
}

TEST(sort_plan, leaves_grow_with_the_budget_until_each_worker_has_one) {
    for (const u64 size : {200 * mib, 20 * kib * mib, io::max_symbols}) {
        const text_shape text = shape_of(size, 200);
        sort_plan last = make_sort_plan(text, {size / 64, 2});
        for (u64 ram_bytes = size / 32; ram_bytes <= 16 * size; ram_bytes *= 2) {
            const sort_plan plan = make_sort_plan(text, {ram_bytes, 2});
            ASSERT_LE(plan.workers * leaf_bytes(plan.leaf_symbols, plan.tile, true), ram_bytes);
            ASSERT_LE(size / plan.page_symbols, page_file::most_pages / 2);
            ASSERT_GE(plan.leaf_symbols, std::min(ram_bytes, 4 * size) / 64);
            ASSERT_LE(sort_cost(text, plan), sort_cost(text, last)) << size << " in " << ram_bytes;
            last = plan;
        }
        EXPECT_EQ(ceil_div(size, last.leaf_symbols), 2U);
    }
}

TEST(sort_plan, a_leaf_takes_a_small_part_of_a_time_limit) {
    const text_shape text = shape_of(kib * mib, 200);
    EXPECT_LE(make_sort_plan(text, {8 * kib * mib, 2, 0, 10.0}).leaf_symbols, 12'500'000U);
    EXPECT_EQ(make_sort_plan(text, {8 * kib * mib, 2, 0, 3600.0}).leaf_symbols, text.size / 2);
}

TEST(sort_plan, a_run_in_a_smaller_budget_divides_the_leaves_of_the_run_before) {
    const text_shape text = shape_of(1'000'000'000, 200);
    const sort_plan first = make_sort_plan(text, {4 * kib * mib, 2, 0, 3600.0});
    for (const u64 ram_bytes : {64 * mib, 1000 * mib, 4 * kib * mib}) {
        const sort_plan next = plan_with_layout(text, {ram_bytes, 2, 0, 3600.0}, first.layout(), first.leaf_symbols)
                                   .value_or(sort_plan{first.tile});
        ASSERT_EQ(next.page_symbols, first.page_symbols);
        EXPECT_EQ(first.leaf_symbols % next.leaf_symbols, 0U);
        EXPECT_LE(next.workers * leaf_bytes(next.leaf_symbols, next.tile, true), ram_bytes);
        EXPECT_GE(next.leaf_symbols, ram_bytes / 64);
    }
}

TEST(sort_plan, more_threads_run_only_where_the_budget_keeps_their_leaves_long) {
    const text_shape text = shape_of(kib * mib, 100);
    EXPECT_EQ(make_sort_plan(text, {8 * mib, 64}).workers, 2U);
    const sort_plan plan = make_sort_plan(text, {256 * mib, 64});
    EXPECT_EQ(plan.workers, 18U);
    EXPECT_GT(plan.leaf_symbols, 3 * mib / 2);
    EXPECT_EQ(plan.searchers(2 * mib), 6U);
    EXPECT_EQ(plan.searchers(text.size), 18U);
    EXPECT_EQ(make_sort_plan(text, {kib * mib, 64}).workers, 64U);
}

TEST(sort_cost, advises_the_least_budget_that_gains_much_and_the_least_that_gains_all) {
    const auto advice_for = [](u64 size, u64 ram_bytes) {
        std::string advice;
        options settings = settings_of(2, ram_bytes);
        settings.on_advice = [&](const std::string& given) { advice = given; };
        io::job job(settings);
        sort_tuning on_any_machine;
        on_any_machine.access = disk_access::cached;
        prepare_sort(job, shape_of(size, 200), on_any_machine);
        return advice;
    };
    EXPECT_PRED_FORMAT2(testing::IsSubstring,
                        "with `options::ram_bytes` of 8M the job would be about 1.5 times as fast, and with 2G about",
                        advice_for(200 * mib, 5 * mib));
    EXPECT_PRED_FORMAT2(testing::IsSubstring, " of 512M ", advice_for(12'800 * mib, 256 * mib));
    EXPECT_EQ(advice_for(200 * mib, 500 * mib), "");
    EXPECT_EQ(advice_for(mib, mib), "");
}

TEST(tiles, hold_the_rows_of_the_longest_text) {
    io::job job(settings_of(1, mib));
    const tile_layout layout(256, 256, sampling({{}, io::max_symbols}, 1), io::max_symbols);
    const tile_buffer tiles(job.memory(), layout, 512);
    tiles[0].raise_row(layout.slots - 1, io::max_symbols / 2);
    tiles[0].raise_row(layout.slots - 1, io::max_symbols / 2 - 1);
    EXPECT_EQ(values({tiles[0].row(layout.slots - 2), tiles[0].row(layout.slots - 1), tiles[1].lt_bits(0)}),
              values({0, io::max_symbols - 1, 0}));
}

TEST(tiles, reach_past_32_bits) {
    io::job job(settings_of(1, mib));
    const u64 far = (u64{1} << 35) + 256, near = far % (u64{1} << 32), row = far + 12'345;
    const tile_layout layout(256, 256, sampling({{}, 2 * far}, 1), 2 * far);
    tile_file file(job, layout);  // it is sparse
    const tile_buffer tiles(job.memory(), layout, 256), zeros(job.memory(), layout, 256);
    tiles[0].set_lt_bits(64, 2);
    tiles[0].raise_row(3, row);
    file.write({far, far + 256}, tiles);
    file.write({near, near + 256}, zeros);
    file.read({far, far + 256}, zeros);
    EXPECT_EQ(values({zeros[0].row(2), zeros[0].row(3), zeros[0].row(4)}), values({0, row, 0}));
    EXPECT_TRUE(file.lt_bit(far + 65));
    EXPECT_FALSE(file.lt_bit(near + 65));
}

}  // namespace
}  // namespace plcp_em::bwt
