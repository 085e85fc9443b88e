// Each kind of block, where the choice between them flips: node bits or runs, stored or kept.
#include "lf/trees/tree_descent.hpp"
#include "support/small_workspace.hpp"

namespace plcp_em::test {
namespace {

constexpr size_t ranks = 4096;

/// Exactly so many runs, of so many symbols.
std::vector<u8> block_of_runs(std::mt19937_64& random, size_t runs, size_t symbols) {
    std::vector<u8> block(ranks);
    std::fill_n(block.begin() + 1, runs - 1, 1);
    std::shuffle(block.begin() + 1, block.end(), random);
    size_t run = 0;
    for (u8& symbol : block) symbol = static_cast<u8>(7 * ((run += symbol) % symbols));
    return block;
}

void expect_lf(const lf::tree_descent& descent, const lf::block_tree& tree, const std::vector<u8>& block) {
    std::map<u8, std::vector<lf::walker>> expected, found;
    std::vector<lf::walker> walkers;
    for (size_t place = 0; place < ranks; ++place) {
        walkers.push_back(lf::make_walker(place, place));
        expected[block[place]].push_back(lf::make_walker(place, expected[block[place]].size()));
    }
    descent.run(tree, walkers, [&](u8 symbol, span<const lf::walker> some) {
        found[symbol].insert(found[symbol].end(), some.begin(), some.end());
    });
    EXPECT_EQ(found, expected);
}

/// Checks the block with all kernels, and returns whether it is kept as runs.
bool check_block(size_t runs, size_t symbols, size_t runs_per_100_words) {
    SCOPED_TRACE(testing::Message() << runs << " runs of " << symbols << " symbols");
    std::mt19937_64 random(runs);
    const std::vector<u8> block = block_of_runs(random, runs, symbols);
    bool has_runs = false;
    for (const lf::kernels* cpu : lf::supported_kernels()) {
        lf::geometry shape;
        shape.block_ranks = ranks;
        shape.runs_per_100_words = runs_per_100_words;
        shape.cpu = cpu;
        io::memory_budget budget(mib);
        lf::tree_builder builder(budget, shape);
        const lf::tree_descent descent(budget, shape, ranks);
        const lf::block_tree& tree = builder.build(block);
        expect_lf(descent, tree, block);
        has_runs = tree.head().runs > 0;
    }
    return has_runs;
}

TEST(block_tree, is_runs_up_to_the_planned_number) {
    // Two symbols have 64 words of node bits.
    for (size_t runs = 2; runs <= 40; ++runs) EXPECT_EQ(check_block(runs, 2, 50), runs <= 32);
    EXPECT_TRUE(check_block(ranks / 8, 5, 10000));
    EXPECT_FALSE(check_block(ranks / 8 + 1, 5, 10000));
    EXPECT_FALSE(check_block(1, 1, 10000));  // one leaf needs neither
}

TEST(block_tree, is_runs_only_with_few_symbols) {
    for (size_t symbols = 2; symbols <= lf::max_run_leaves + 2; ++symbols)
        EXPECT_EQ(check_block(100, symbols, 10000), symbols <= lf::max_run_leaves);
}

TEST(block_tree, every_mix_of_kinds_gives_the_same_vector) {
    std::mt19937_64 random(1);
    values text = random_word(random, 600, 3);
    while (text.size() < 20'000) text.push_back(random() % 500 == 0 ? 4 : u64{text[text.size() - 600]});
    const oracle string(terminated(text));
    trial how;
    how.given = trial::positions::none;
    how.tuning.block_ranks = 1024;
    for (const lf::kernels* cpu : lf::supported_kernels()) {
        for (const size_t runs_per_100_words : {0U, 100U, 10000U}) {
            how.tuning.cpu = cpu;
            how.tuning.runs_per_100_words = runs_per_100_words;
            EXPECT_TRUE(how.run(how.input_of(string)).plcp == string.plcp) << cpu->name << ", " << runs_per_100_words;
        }
    }
}

}  // namespace
}  // namespace plcp_em::test
