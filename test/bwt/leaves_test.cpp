// The sorters of a leaf, each alone.
#include "bwt/leaves/suffix_sorter.hpp"
#include "bwt/leaves/word_sort.hpp"
#include "harness.hpp"

namespace plcp_em::bwt {
namespace {

TEST(sort_words, sorts_by_the_keys_at_every_size_and_spread) {
    std::mt19937_64 random(1);
    for (const size_t size : {0U, 1U, 24U, 25U, 300U, 301U, 20'000U}) {
        for (const unsigned key_bits : {0U, 3U, 14U, 44U}) {
            values words(size), spare(size > 1000 ? most_spare_words : 300);
            for (u64& word : words) word = (random() & low_mask(key_bits)) >> random() % 4 * 8 << 20 | random() % 1000;
            const std::multiset<u64> given(words.begin(), words.end());
            sort_words(words, 20, spare);
            EXPECT_TRUE(std::is_sorted(words.begin(), words.end(), [](u64 a, u64 b) { return a >> 20 < b >> 20; }))
                << size;
            EXPECT_EQ(std::multiset<u64>(words.begin(), words.end()), given);
        }
    }
}

/// Against divsufsort. With two bytes a symbol, each is one more, which reaches 256.
template <class t_symbol>
testing::AssertionResult sorts(suffix_sorter& sorter, const std::string& text) {
    std::vector<t_symbol> padded{0};
    for (const char c : text) padded.push_back(static_cast<t_symbol>(static_cast<u8>(c) + sizeof(t_symbol) - 1));
    std::vector<saidx_t> order(text.size());
    divsufsort(reinterpret_cast<const u8*>(text.data()), order.data(), static_cast<saidx_t>(text.size()));
    const span<const u32> rows = sorter.sort<t_symbol>(padded);
    for (size_t row = 0; row < text.size(); ++row) {
        const auto position = static_cast<u32>(order[row]);
        if (rows[row] != suffix_entry::make(position, padded[position]))
            return testing::AssertionFailure() << "row " << row << " of " << testing::PrintToString(text.substr(0, 80));
    }
    return testing::AssertionSuccess();
}

TEST(suffix_sorter, sorts_every_short_string) {
    io::job job(settings_of(1, mib));
    suffix_sorter sorter(job, 9);
    for (size_t size = 1, count = 3; size <= 9; ++size, count *= 3) {
        for (size_t number = 0; number < count; ++number) {
            std::string text;
            for (size_t rest = number; text.size() < size; rest /= 3) text += static_cast<char>(rest % 3);
            ASSERT_TRUE(sorts<u8>(sorter, text));
        }
    }
}

TEST(suffix_sorter, settles_copies_tandem_repeats_and_long_runs) {
    constexpr size_t most = 6000;
    io::job job(settings_of(1, mib));
    suffix_sorter sorter(job, most);
    EXPECT_EQ(mib - job.memory().free_bytes(), suffix_sorter::ram_bytes(most));
    EXPECT_TRUE(sorts<u8>(sorter, fibonacci_word(most)));
    EXPECT_TRUE(sorts<u8>(sorter, power("ba", most / 2)));  // the most LMS suffixes
    for (u64 seed = 0; seed < 150; ++seed) {
        std::mt19937_64 random(seed);
        const unsigned sigma = std::array{2U, 4U, 256U}[seed % 3];
        std::string text = repetitive_text(random, 1 + random() % most, 256 - sigma, sigma);
        // Runs are so likely that a key sees little of what follows them.
        for (size_t i = 0; seed % 5 == 0 && i < text.size(); ++i) text[i] = random() % 50 == 0 ? text[i] : '\xfe';
        if (seed % 2 == 0) text = power(text.substr(0, 1 + random() % 40), most).substr(0, text.size());
        for (u64 changes = random() % 30; changes > 0; --changes)
            text[random() % text.size()] = static_cast<char>(256 - sigma + random() % sigma);
        ASSERT_TRUE(sorts<u8>(sorter, text)) << seed;
        ASSERT_TRUE(sorts<u16>(sorter, text)) << seed;
    }
}

}  // namespace
}  // namespace plcp_em::bwt
