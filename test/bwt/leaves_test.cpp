// The sorters of a leaf, each alone.
#include "bwt/leaves/stand_ins.hpp"
#include "bwt/leaves/suffix_sorter.hpp"
#include "bwt/leaves/word_sort.hpp"
#include "harness.hpp"

namespace plcp_em::bwt {
namespace {

TEST(sort_words, sorts_by_the_keys_at_every_size_and_spread) {
    io::job job(settings_of(1, mib));
    std::mt19937_64 random(1);
    for (const size_t size : {0U, 1U, 24U, 25U, 300U, 301U, 20'000U}) {
        for (const unsigned key_bits : {0U, 3U, 14U, 44U}) {
            values words(size), spare(size > 1000 ? most_spare_words : 300);
            for (u64& word : words) word = (random() & low_mask(key_bits)) >> random() % 4 * 8 << 20 | random() % 1000;
            const std::multiset<u64> given(words.begin(), words.end());
            sort_words(job, words, 20, spare);
            EXPECT_TRUE(std::is_sorted(words.begin(), words.end(), [](u64 a, u64 b) { return a >> 20 < b >> 20; }))
                << size;
            EXPECT_EQ(std::multiset<u64>(words.begin(), words.end()), given);
        }
    }
}

/// Against divsufsort. With two bytes a symbol, each is one more, which reaches 256.
template <class t_symbol, class t_row>
testing::AssertionResult sorts(suffix_sorter<t_row>& sorter, const std::string& text, u64 residues = ~u64{0}) {
    std::vector<t_symbol> padded{7};
    for (const char c : text) padded.push_back(static_cast<t_symbol>(static_cast<u8>(c) + sizeof(t_symbol) - 1));
    padded.resize(padded.size() + suffix_sorter<t_row>::symbols_behind, 9);
    std::vector<saidx_t> order(text.size());
    divsufsort(reinterpret_cast<const u8*>(text.data()), order.data(), static_cast<saidx_t>(text.size()));
    constexpr u64 unheard = ~u64{0};
    values positions(text.size(), unheard);
    const auto take = [&](span<const placed_suffix> some) {
        for (const placed_suffix& each : some) positions.at(each.row) = each.position;
    };
    const span<const t_row> bwt = sorter.template transform<t_symbol>({&padded[1], text.size()}, {residues, take});
    for (size_t row = 0; row < text.size(); ++row) {
        const auto position = static_cast<u64>(order[row]);
        if (positions[row] != ((residues >> position % 64 & 1) != 0 ? position : unheard) ||
            (position > 0 && bwt[row] != padded[position]))
            return testing::AssertionFailure() << "row " << row << " of " << testing::PrintToString(text.substr(0, 80));
    }
    return testing::AssertionSuccess();
}

TEST(suffix_sorter, sorts_every_short_string) {
    io::job job(settings_of(1, mib));
    suffix_sorter<u32> sorter(job, 9);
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
    suffix_sorter<u32> sorter(job, most);
    EXPECT_EQ(mib - job.memory().free_bytes(), suffix_sorter<u32>::ram_bytes(most));
    suffix_sorter<u64> wide(job, most);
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
        ASSERT_TRUE(sorts<u8>(wide, text, random())) << seed;
        ASSERT_TRUE(sorts<u16>(wide, text)) << seed;
    }
}

TEST(suffix_sorter, settles_the_ties_of_a_text_with_few_repeats) {
    constexpr size_t most = 60'000;
    io::job job(settings_of(1, mib));
    suffix_sorter<u32> sorter(job, most);
    suffix_sorter<u64> wide(job, most);
    for (u64 seed = 0; seed < 40; ++seed) {
        std::mt19937_64 random(seed);
        std::string text =
            random_text(random, 100 + random() % (most >> seed % 8) * 9 / 10, 'a', 2 + static_cast<unsigned>(seed % 3));
        for (u64 copies = seed % 5; copies > 0; --copies) {  // some overlap themselves, and some reach the end
            const size_t to = 1 + random() % (text.size() - 1),
                         from = to - 1 - random() % (seed % 2 == 0 ? to : to / 99 + 1);
            for (size_t i = 0; i < text.size() / 12 && to + i < text.size(); ++i) text[to + i] = text[from + i];
        }
        ASSERT_TRUE(sorts<u8>(sorter, text)) << seed;
        ASSERT_TRUE(sorts<u16>(wide, text)) << seed;
    }
}

TEST(suffix_sorter, stand_ins_change_neither_the_bwt_nor_the_wanted_rows) {
    std::mt19937_64 random(1);
    std::string text = random_text(random, cached_symbols / 8, 'a', 4);
    while (text.size() <= cached_symbols)
        text += std::string(1 + random() % 14 * (random() % 9), "abcde"[random() % 5]);
    io::job job(settings_of(1, 64 * mib));
    suffix_sorter<u32> sorter(job, text.size());
    EXPECT_TRUE(sorts<u8>(sorter, text, u64{1} << 5 | u64{1} << 37));
    EXPECT_TRUE(sorts<u16>(sorter, text, u64{1} << 63));
}

}  // namespace
}  // namespace plcp_em::bwt
