// Each kernel against a bit-by-bit model, and so against its twin.
#include "lf/kernels.hpp"

#include <gtest/gtest.h>

#include <random>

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

/// Calls `check(kernels, random, size)` for every kernel that this CPU runs.
template <class t_check>
void for_each_case(t_check check) {
    for (const lf::kernels* cpu : {&lf::portable_kernels(), lf::bmi2_kernels()}) {
        for (u64 seed = 1; cpu != nullptr && seed <= 1500 && !testing::Test::HasFailure(); ++seed) {
            SCOPED_TRACE(std::string(cpu->name) + ", seed " + std::to_string(seed));
            std::mt19937_64 random(seed);
            check(*cpu, random, seed % 500 == 0 ? 65536 : 1 + seed % 300);
        }
    }
}

TEST(kernels, split_symbols) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const auto threshold = static_cast<u8>(random());
        std::vector<u8> symbols(size + 32), left(size + 8), right(size + 8);
        std::array<std::vector<u8>, 2> expected;
        bits sides(size);
        for (size_t i = 0; i < size; ++i) {
            symbols[i] = static_cast<u8>(random());
            sides[i] = symbols[i] >= threshold;
            expected[sides[i] ? 1 : 0].push_back(symbols[i]);
        }
        std::vector<u64> words(words_for(size));
        cpu.split_symbols({symbols.data(), size}, threshold, words.data(), left.data(), right.data());
        EXPECT_EQ(words, words_of(sides));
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

TEST(kernels, split_marks) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits sides = random_bits(random, size), marks = random_bits(random, size),
                   followed = random_bits(random, size);
        std::array<side_model, 2> expected;
        std::vector<lf::mark_word> in(words_for(size));
        for (size_t i = 0; i < size; ++i) {
            if (marks[i]) expected[0].owed = expected[1].owed = true;
            side_model& side = expected[sides[i] ? 1 : 0];
            side.marks.push_back(std::exchange(side.owed, false));
            side.followed.push_back(followed[i]);
            in[i / 64].marks |= u64{marks[i]} << i % 64;
            in[i / 64].followed |= u64{followed[i]} << i % 64;
        }
        const lf::mark_word junk{random(), random()};
        std::vector<lf::mark_word> left(words_for(expected[0].marks.size()) + 2, junk),
            right(words_for(expected[1].marks.size()) + 3, junk);
        const lf::loose_marks loose = cpu.split_marks(words_of(sides).data(), size, in.data(), left.data(), &right[1]);
        expected[0].expect(left.data(), loose.left);
        expected[1].expect(&right[1], loose.right);
    });
}

TEST(kernels, count_ones_and_split_walkers) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits sides = random_bits(random, size), walking = random_bits(random, size);
        std::vector<lf::walker> in;
        std::array<std::vector<lf::walker>, 2> expected;
        std::array<u64, 2> passed{};
        for (size_t i = 0; i < size; ++i) {
            const u64 id = random() & low_mask(40), place = passed[sides[i] ? 1 : 0]++;
            if (!walking[i]) continue;
            in.push_back(lf::make_walker(id, i));
            expected[sides[i] ? 1 : 0].push_back(lf::make_walker(id, place));
        }
        std::vector<u64> words = words_of(sides);
        EXPECT_EQ(cpu.count_ones(words), passed[1]);
        if (in.empty()) return;
        if (random() % 2 == 0) {
            for (auto* walkers : {&in, expected.data(), &expected[1]}) std::reverse(walkers->begin(), walkers->end());
        }
        std::vector<u16> counts(words.size() + 1);
        std::vector<lf::walker> out(in.size());
        EXPECT_EQ(cpu.split_walkers(words.data(), counts.data(), in, out.data()), expected[0].size());
        expected[0].insert(expected[0].end(), expected[1].rbegin(), expected[1].rend());
        EXPECT_EQ(out, expected[0]);
    });
}

void expect_codes(std::vector<u64> words, size_t whole_words, const lf::unary_state& state, const bits& expected) {
    words.resize(whole_words);
    if (state.bits > 0) words.push_back(state.word);
    EXPECT_EQ(64 * whole_words + state.bits, expected.size());
    EXPECT_EQ(words, words_of(expected));
}

TEST(kernels, insert_zeros) {
    for_each_case([](const lf::kernels& cpu, std::mt19937_64& random, size_t size) {
        const bits codes = random_bits(random, round_up(size, 64)), active = random_bits(random, codes.size() + 128);
        bits expected;
        size_t entry = 0;
        for (const bool bit : codes) {
            if (bit && active[entry++]) expected.push_back(false);
            expected.push_back(bit);
        }
        const std::vector<u64> in = words_of(codes), chosen = words_of(active);
        const const_bytes all = as_bytes(span<const u64>(in));
        const size_t cut = 8 * (random() % in.size());
        std::vector<u64> out(2 * in.size() + 1);
        lf::unary_state state;
        size_t count = cpu.insert_zeros(all.first(cut), chosen.data(), state, out.data());
        count += cpu.insert_zeros(all.subspan(cut), chosen.data(), state, &out[count]);
        expect_codes(out, count, state, expected);
    });
}

TEST(kernels, encode_unary) {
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
