// Each kernel against a bit-by-bit model, and so against its twin.
#include "lf/kernels/kernels.hpp"

#include <gtest/gtest.h>

#include <random>

#include "lf/trees/block_runs.hpp"

namespace plcp_em::test {
namespace {

using bits = std::vector<bool>;

std::vector<u64> words_of(const bits& plane) {
    std::vector<u64> words(words_for(plane.size()));
    for (size_t i = 0; i < plane.size(); ++i) words[i / 64] |= u64{plane[i]} << i % 64;
    return words;
}

/// From all zeros to all ones, in short runs or long ones.
bits random_bits(std::mt19937_64& random, size_t size) {
    const u64 density = random() % 9, run = 1 + random() % 3 * 70;
    bits plane(size);
    for (size_t i = 0; i < size; ++i) plane[i] = i > 0 && random() % run != 0 ? plane[i - 1] : random() % 8 < density;
    return plane;
}

class kernels : public testing::TestWithParam<lf::kernel_class> {
  protected:
    void SetUp() override {
        if (GetParam().find() == nullptr) GTEST_SKIP() << "this CPU cannot run them";
    }

    /// Calls `check(kernels, random, size)` many times.
    template <class t_check>
    void for_each_case(t_check check) const {
        for (u64 seed = 1; seed <= 1500 && !HasFailure(); ++seed) {
            SCOPED_TRACE("seed " + std::to_string(seed));
            std::mt19937_64 random(seed);
            check(*GetParam().find(), random, seed % 500 == 0 ? 65536 : 1 + seed % 300);
        }
    }
};
INSTANTIATE_TEST_SUITE_P(each, kernels, testing::ValuesIn(lf::kernel_classes),
                         [](const auto& each) { return each.param.name; });

TEST_P(kernels, split_symbols) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const auto threshold = static_cast<u8>(random());
        std::vector<u8> symbols(size + lf::slack_bytes), left(symbols.size()), right(symbols.size());
        std::array<std::vector<u8>, 2> expected;
        bits node_bits(size);
        for (size_t i = 0; i < size; ++i) {
            symbols[i] = static_cast<u8>(random());
            node_bits[i] = symbols[i] >= threshold;
            expected[node_bits[i] ? 1 : 0].push_back(symbols[i]);
        }
        std::vector<u64> words(words_for(size));
        cpu.split_symbols({symbols.data(), size}, threshold, words.data(), left.data(), right.data());
        EXPECT_EQ(words, words_of(node_bits));
        EXPECT_TRUE(std::equal(expected[0].begin(), expected[0].end(), left.begin()));
        EXPECT_TRUE(std::equal(expected[1].begin(), expected[1].end(), right.begin()));
    });
}

/// One side of a split of marks.
struct side_model {
    bits marks, followed;
    bool owed = false;

    void expect(const lf::mark_word* found, bool found_owed) const {
        const std::vector<u64> mark_words = words_of(marks), followed_words = words_of(followed);
        for (size_t i = 0; i < mark_words.size(); ++i) {
            ASSERT_EQ(found[i].marks, mark_words[i]);
            ASSERT_EQ(found[i].followed, followed_words[i]);
        }
        EXPECT_EQ(found_owed, owed);
    }
};

TEST_P(kernels, split_marks) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits node_bits = random_bits(random, size), marks = random_bits(random, size),
                   followed = random_bits(random, size);
        std::array<side_model, 2> expected;
        std::vector<lf::mark_word> in(words_for(size));
        for (size_t i = 0; i < size; ++i) {
            if (marks[i]) expected[0].owed = expected[1].owed = true;
            side_model& side = expected[node_bits[i] ? 1 : 0];
            side.marks.push_back(std::exchange(side.owed, false));
            side.followed.push_back(followed[i]);
            in[i / 64].marks |= u64{marks[i]} << i % 64;
            in[i / 64].followed |= u64{followed[i]} << i % 64;
        }
        const lf::mark_word junk{random(), random()};
        std::vector<lf::mark_word> left(words_for(expected[0].marks.size()) + 2, junk),
            right(words_for(expected[1].marks.size()) + 3, junk);
        const lf::loose_marks loose =
            cpu.split_marks(words_of(node_bits).data(), size, in.data(), left.data(), &right[1]);
        expected[0].expect(left.data(), loose.left);
        expected[1].expect(&right[1], loose.right);
    });
}

TEST_P(kernels, count_ones_and_split_walkers) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits node_bits = random_bits(random, size), walking = random_bits(random, size);
        std::vector<lf::walker> in;
        std::array<std::vector<lf::walker>, 2> expected;
        std::array<u64, 2> passed{};
        for (size_t i = 0; i < size; ++i) {
            const u64 id = random() & low_mask(64 - lf::place_bits), place = passed[node_bits[i] ? 1 : 0]++;
            if (!walking[i]) continue;
            in.push_back(lf::make_walker(id, i));
            expected[node_bits[i] ? 1 : 0].push_back(lf::make_walker(id, place));
        }
        std::vector<u64> words = words_of(node_bits);
        EXPECT_EQ(cpu.count_ones(words), passed[1]);
        if (in.empty()) return;
        words.resize(words.size() + lf::slack_words, random());
        std::vector<u16> counts(words.size());
        std::vector<lf::walker> right(in.size());
        cpu.count_before(words.data(), words_for(size), counts.data());
        in.resize(cpu.split_walkers(words.data(), counts.data(), in, right.data()));
        right.resize(expected[1].size());
        EXPECT_EQ(in, expected[0]);
        EXPECT_EQ(right, expected[1]);
    });
}

TEST_P(kernels, split_walkers_that_stand_far_apart) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        std::vector<u64> node_bits(1024 + lf::slack_words, 0xaaaaaaaaaaaaaaaa), places(size % 40 + 1);
        std::generate(places.begin(), places.end(), [&] { return random() % 65536; });
        std::sort(places.begin(), places.end());
        std::array<std::vector<lf::walker>, 2> expected;
        for (const u64 place : places) expected[place % 2].push_back(place / 2);
        std::vector<u16> counts(node_bits.size());
        std::vector<lf::walker> right(places.size());
        cpu.count_before(node_bits.data(), 1024, counts.data());
        places.resize(cpu.split_walkers(node_bits.data(), counts.data(), places, right.data()));
        right.resize(expected[1].size());
        EXPECT_EQ(places, expected[0]);
        EXPECT_EQ(right, expected[1]);
    });
}

std::vector<u8> random_runs(std::mt19937_64& random, size_t size, u64 symbols) {
    const u64 length = 1 + random() % 3 * 20;
    std::vector<u8> made(size);
    for (size_t i = 0; i < size; ++i)
        made[i] = i > 0 && random() % length != 0 ? made[i - 1] : static_cast<u8>(random() % symbols);
    return made;
}

std::vector<u16> lasts_of(const std::vector<u8>& symbols) {
    std::vector<u16> lasts;
    for (size_t i = 0; i < symbols.size(); ++i) {
        if (i + 1 == symbols.size() || symbols[i] != symbols[i + 1]) lasts.push_back(static_cast<u16>(i));
    }
    return lasts;
}

TEST_P(kernels, list_runs) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const std::vector<u8> symbols = random_runs(random, size, 256);
        const std::vector<u16> expected = lasts_of(symbols);
        std::vector<u16> lasts(expected.size() + 64);
        EXPECT_GE(cpu.list_runs(symbols, expected.size() - 1, lasts.data()), expected.size());
        lasts.resize(cpu.list_runs(symbols, expected.size(), lasts.data()));
        EXPECT_EQ(lasts, expected);
    });
}

// With up to 8 symbols and with more; with all ranks, and with so few that each is searched for.
TEST_P(kernels, merge_walkers) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const size_t sigma = std::array<size_t, 4>{2, 8, 9, lf::max_run_leaves}[random() % 4];
        const std::vector<u8> symbols = random_runs(random, std::min<size_t>(11 * size, 65536), sigma);
        const std::vector<u16> lasts = lasts_of(symbols);
        lf::byte_map same{};
        std::iota(same.begin(), same.end(), 0);
        std::vector<u16> table((lf::run_table_bytes(lasts.size()) + lf::slack_bytes) / sizeof(u16), 0x0303);
        lf::write_run_table(symbols, lasts, same, table.data());

        const u64 gap = u64{1} << random() % 10;
        std::vector<lf::walker> in;
        std::vector<std::vector<lf::walker>> expected(sigma), found(sigma, std::vector<lf::walker>(symbols.size()));
        std::vector<u64> passed(sigma);
        for (size_t i = 0; i < symbols.size(); ++passed[symbols[i++]]) {
            if (random() % gap != 0 && i + 1 < symbols.size()) continue;
            in.push_back(lf::make_walker(random() & low_mask(64 - lf::place_bits), i));
            expected[symbols[i]].push_back(lf::make_walker(lf::id_of(in.back()), passed[symbols[i]]));
        }
        std::vector<lf::walker*> ends(sigma);
        for (size_t leaf = 0; leaf < sigma; ++leaf) ends[leaf] = found[leaf].data();
        cpu.merge_walkers(lf::run_table_at(table.data(), lasts.size(), sigma), in, ends.data());
        for (size_t leaf = 0; leaf < sigma; ++leaf)
            found[leaf].resize(static_cast<size_t>(ends[leaf] - found[leaf].data()));
        EXPECT_EQ(found, expected);
    });
}

TEST_P(kernels, store_load_and_hash_walkers) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const auto gap_bits = static_cast<unsigned>(8 + random() % 8);
        const lf::walker_format format{static_cast<unsigned>(2 + random() % 5), gap_bits};
        const u64 before = -(random() % 100), seed = random();
        std::vector<lf::walker> in;
        std::vector<u8> expected;
        const u64 gap_end = std::min<u64>(50, low_mask(lf::place_bits - 1) / size);  // so that all places fit
        u64 hashes = 0, place = before;
        for (size_t i = 0; i < size; ++i) {
            const u64 gap = i == 0 ? 100 : random() % gap_end, id = random() & format.record_mask() >> gap_bits;
            in.push_back(lf::make_walker(id, place += gap));
            const u64 record = id << gap_bits | gap;
            expected.insert(expected.end(), bytes_of(record).begin(), bytes_of(record).begin() + format.bytes);
            hashes += mix(id + seed);
        }
        EXPECT_EQ(cpu.hash_walkers(in, seed), hashes);

        in.push_back(lf::make_walker(0, place + format.gap_mask()));  // too far
        std::vector<u8> stored(in.size() * format.bytes + lf::slack_bytes);
        ASSERT_EQ(cpu.store_walkers(in, before, format, stored.data()), size);
        EXPECT_TRUE(std::equal(expected.begin(), expected.end(), stored.begin()));

        store_word(&stored[expected.size()], format.gap_mask());
        const u64 end_place = random() % 2 == 0 ? ~u64{0} >> 1 : random() % (place + 1);
        const size_t count = random() % 2 == 0 ? size + 1 : random() % size;
        std::vector<lf::walker> loaded(count + lf::slack_bytes / sizeof(lf::walker));
        loaded.resize(cpu.load_walkers(stored.data(), count, before, end_place, format, loaded.data()));
        in.resize(std::min(size, count));
        in.erase(std::find_if(in.begin(), in.end(), [&](lf::walker w) { return lf::place_of(w) >= end_place; }),
                 in.end());
        EXPECT_EQ(loaded, in);
    });
}

TEST_P(kernels, squeeze_and_unsqueeze) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const std::vector<u64> words = words_of(random_bits(random, std::min<size_t>(8 * size, 65536)));
        const const_bytes plain = as_bytes(span<const u64>(words));
        std::vector<u8> expected_map(words.size()), expected_kept;
        for (size_t i = 0; i < plain.size(); ++i) {
            if (i > 0 && plain[i] == (plain[i - 1] >= 128 ? 255 : 0)) continue;
            expected_map[i / 8] |= static_cast<u8>(1 << i % 8);
            expected_kept.push_back(plain[i]);
        }
        std::vector<u8> map(words.size() + lf::slack_bytes), kept(1 + plain.size() + lf::slack_bytes, 255);
        ASSERT_EQ(cpu.squeeze(words, map.data(), &kept[1]), expected_kept.size());
        EXPECT_TRUE(std::equal(expected_map.begin(), expected_map.end(), map.begin()));
        EXPECT_TRUE(std::equal(expected_kept.begin(), expected_kept.end(), &kept[1]));

        std::fill(&map[words.size()], &map.back(), 255);
        std::vector<u64> back(words.size());
        EXPECT_EQ(cpu.unsqueeze(map.data(), &kept[1], back), expected_kept.size());
        EXPECT_EQ(back, words);
    });
}

TEST_P(kernels, count_and_map_symbols) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const u64 spread = 1 + random() % 256;
        lf::byte_map map{};
        std::generate(map.begin(), map.end(), [&] { return static_cast<u8>(random()); });
        std::vector<u8> symbols(std::min<size_t>(7 * size, 65536)), expected;
        lf::byte_counts counts{};
        for (u8& symbol : symbols) {
            ++counts[symbol = static_cast<u8>(255 - random() % spread * (random() % 2))];
            expected.push_back(map[symbol]);
        }
        std::vector<u8> spare(symbols.size() + lf::slack_bytes), mapped(symbols.size());
        EXPECT_EQ(cpu.count_symbols(symbols, spare.data()), counts);
        cpu.map_symbols(symbols, map, mapped.data());
        EXPECT_EQ(mapped, expected);
    });
}

TEST_P(kernels, select_every) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits plane = random_bits(random, size);
        const u64 stride = 32 + random() % 33;
        u64 skipped = random() % stride, left = skipped;
        std::vector<u32> expected;
        for (u32 i = 0; i < size; ++i) {
            if (!plane[i] || left-- > 0) continue;
            expected.push_back(i);
            left = stride - 1;
        }
        std::vector<u32> found(expected.size() + 2);
        found.resize(cpu.select_every(words_of(plane), stride, skipped, found.data()));
        EXPECT_EQ(found, expected);
        EXPECT_EQ(skipped, left);
    });
}

TEST_P(kernels, or_plane) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits plane = random_bits(random, round_up(size, 64));
        const auto value = static_cast<u8>(random());
        std::vector<u8> found, expected;
        for (const bool bit : plane) {
            found.push_back(static_cast<u8>(random()));
            expected.push_back(static_cast<u8>(found.back() | (bit ? value : 0)));
        }
        cpu.or_plane(words_of(plane), value, found.data());
        EXPECT_EQ(found, expected);
    });
}

void expect_codes(std::vector<u64> words, size_t whole_words, const lf::unary_state& state, const bits& expected) {
    words.resize(whole_words);
    if (state.bits > 0) words.push_back(state.word);
    EXPECT_EQ(64 * whole_words + state.bits, expected.size());
    EXPECT_EQ(words, words_of(expected));
}

TEST_P(kernels, encode_unary) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const u64 largest = random() % 64;
        std::vector<u8> values(size + 7);
        for (u8& value : values) value = static_cast<u8>(random() % 3 == 0 ? random() % (largest + 1) : 0);
        bits expected;
        for (size_t i = 0; i < size; ++i) {
            expected.resize(expected.size() + values[i]);
            expected.push_back(true);
        }
        const size_t cut = random() % size;
        std::vector<u64> out(size + 1);
        lf::unary_state state;
        size_t count = cpu.encode_unary({values.data(), cut}, state, out.data());
        count += cpu.encode_unary({&values[cut], size - cut}, state, &out[count]);
        expect_codes(out, count, state, expected);
    });
}

}  // namespace
}  // namespace plcp_em::test
