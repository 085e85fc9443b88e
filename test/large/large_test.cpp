// From a text of more than 2^32 symbols to its suffix array, and to its verified PLCP file. That goes through the real
// program, which the environment's PLCP_EM_PROGRAM names.
#include <divsufsort.h>

#include "bwt/planner.hpp"
#include "format/sdsl/plcp_file.hpp"
#include "io/files/output.hpp"
#include "io/job.hpp"
#include "plcp_em/products.hpp"
#include "support/checks.hpp"
#include "support/words.hpp"

namespace plcp_em::test {
namespace {

/// Each letter of a random DNA word becomes a block of 63 symbols, which spell the letter and their place in the block.
/// Suffixes then sort by that place, and within it as the word's do, so the word's suffix array gives the BWT.
class stretched_text {
  public:
    static constexpr u64 letters = 70'000'000, block = 63, n = letters * block + 1;
    static_assert(n > u64{1} << 32);

    stretched_text() : sa_(letters), isa_(letters) {
        std::mt19937_64 random(1);
        word_ = random_word<u8>(random, letters, 4);
        std::copy_n(word_.begin(), 1'000'000, word_.end() - 1'500'000);  // a repeat that ends past 2^32
        divsufsort(word_.data(), sa_.data(), letters);
        for (u32 rank = 0; rank < letters; ++rank) isa_[suffix(rank)] = rank;
    }

    u8 at(u64 position) const {
        return position == n - 1 ? 0 : static_cast<u8>(4 * (position % block) + word_[position / block]);
    }
    u64 rank_of(u64 position) const {
        return position == n - 1 ? 0 : 1 + position % block * letters + isa_[position / block];
    }
    u64 position_of(u64 rank) const {
        return rank == 0 ? n - 1 : suffix((rank - 1) % letters) * block + (rank - 1) / letters;
    }

    u64 plcp(u64 position) const {
        if (position == n - 1) return 0;
        u64 length = 0;
        for (const u64 other = position_of(rank_of(position) - 1); at(position + length) == at(other + length);)
            ++length;
        return length;
    }

    void write_bwt(io::writer& out) const {
        std::vector<u8> first_letters(letters);
        out.put(at(n - 2));
        for (u64 rank = 0; rank < letters; ++rank) {
            out.put(at((suffix(rank) * block + n - 1) % n));
            first_letters[rank] = word_[suffix(rank)];
        }
        for (u64 place = 1; place < block; ++place) {
            for (const u8 letter : first_letters) out.put(static_cast<u8>(4 * (place - 1) + letter));
        }
    }

  private:
    u64 suffix(u64 rank) const { return static_cast<u64>(sa_[rank]); }

    std::vector<u8> word_;
    std::vector<saidx_t> sa_;
    std::vector<u32> isa_;
};

void write_file(io::job& job, const std::string& path, const std::function<void(io::writer&)>& fill) {
    io::output file(job, {path});
    io::writer out(job.memory(), mib, file);
    fill(out);
    out.flush();
    file.commit();
}

/// The text, and the BWT that it must give.
void write_inputs(io::job& job, const stretched_text& text, const folder& dir) {
    constexpr u64 n = stretched_text::n;
    const auto write_bytes = [&](const std::string& name, const std::function<void(io::writer&)>& fill) {
        write_file(job, dir / name, [&](io::writer& out) {
            format::write_vector_header(out, sdsl_format::v2, format::vector_type::bytes, n, 8);
            fill(out);
            for (u64 i = n; i % 8 != 0; ++i) out.put(u8{0});
        });
    };
    write_bytes("expected", [&](io::writer& out) { text.write_bwt(out); });
    write_bytes("text.sdsl", [&](io::writer& out) {
        for (u64 position = 0; position < n; ++position) out.put(text.at(position));
    });
}

TEST(large, more_than_two_to_the_32_symbols) {
    const stretched_text text;
    const folder dir(std::filesystem::temp_directory_path());
    io::job job(quick_options());
    write_inputs(job, text, dir);

    const auto shell = [&](const std::string& command) {
        return std::system(("cd '" + dir.path() + "' && " + command).c_str());
    };
    const auto run = [&](const std::string& arguments) { return shell("\"$PLCP_EM_PROGRAM\" " + arguments); };

    // In this budget the left side of the last merge is half of the text.
    constexpr u64 n = stretched_text::n;
    const bwt::sort_plan plan = bwt::make_sort_plan({n, 252, bwt::sampling({{}, n}, 1)}, {4800 * mib, 2, 4 * mib});
    ASSERT_GT(plan.safe_block_leaves * plan.leaf_symbols, n / 2 + plan.leaf_symbols);
    ASSERT_GT(n / 2 - plan.leaf_symbols, u64{1} << 31);
    ASSERT_EQ(run("bwt text.sdsl -o bwt --isa samples --mem 4800M --threads 2"), 0);
    ASSERT_EQ(shell("cmp --ignore-initial=8 bwt expected && rm expected"), 0);

    ASSERT_EQ(run("build --bwt bwt --isa samples --text text.sdsl -o plcp --mem 1G"), 0);
    EXPECT_EQ(run("verify plcp --bwt bwt --isa samples --mem 1G"), 0);

    const format::plcp_file file = format::open_plcp_file(job, io::open_input(job, {dir / "plcp"}));
    ASSERT_EQ(file.size, stretched_text::n);
    format::plcp_cursor stored(job, file.bits, mib);
    std::mt19937_64 random(2);
    for (u64 position = 0; position < file.size; position += 1 + random() % 4'000'000) {
        ASSERT_EQ(stored.value_at(position), text.plcp(position)) << position;
    }
    EXPECT_EQ(stored.value_at(file.size - 1), 0U);
}

TEST(large, a_suffix_array_of_more_than_two_to_the_32_rows) {
    const stretched_text text;
    const folder dir(std::filesystem::temp_directory_path());
    io::job job(quick_options());
    write_file(job, dir / "bwt", [&](io::writer& out) { text.write_bwt(out); });

    // The array would take 22 GB, so it is checked on its way to the file.
    u64 rank = 0, wrong = 0, position = 0, shift = 0;
    const auto check = [&](std::string_view data) {
        for (const char byte : data) {
            position |= u64{static_cast<u8>(byte)} << shift;
            if ((shift += 8) < 40) continue;
            wrong += position == text.position_of(rank++) ? 0U : 1U;
            position = shift = 0;
        }
    };
    inputs from{{}, input_file{dir / "bwt"}};
    from.bwt_form.terminator = 0;
    options settings;
    settings.ram_bytes = 1024 * mib;
    write_sa(from, {{{"sa", check}, 5}}, sdsl_format::v2, settings);
    EXPECT_EQ(rank, stretched_text::n);
    EXPECT_EQ(wrong, 0U);
}

}  // namespace
}  // namespace plcp_em::test
