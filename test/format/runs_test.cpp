// Run-length BWTs, read in place.
#include <random>

#include "format/bwt/bwt_file.hpp"
#include "format/readers.hpp"
#include "io/job.hpp"
#include "support/run_files.hpp"

namespace plcp_em::test {
namespace {

class run_files : public reader_test {
  protected:
    format::bwt_file open(const std::string& contents, const inputs& how = {}) {
        const auto file = std::make_shared<memory_file>("the.bwt");
        file->contents = contents;
        return format::open_bwt(job, {file}, how);
    }
    static inputs as(bwt_format format) {
        inputs how;
        how.bwt_form.format = format;
        return how;
    }
    static values random_runs(size_t count, u64 sigma) {
        std::mt19937_64 random(count);
        values symbols{0, 0};
        while (count-- > 0)
            symbols.insert(symbols.end(), 1 + random() % (random() % 9000 == 0 ? 40000 : 5), random() % sigma);
        return symbols;
    }
    /// By their places in "$ACGTN", for those that are letters.
    values codes_in(const format::bwt_file& bwt, size_t buffer_bytes = 9973) {
        values all = values_of(bwt.symbols, buffer_bytes);
        for (u64& symbol : all)
            symbol = symbol < 'A' ? symbol : std::string_view("$ACGTN").find(static_cast<char>(symbol));
        return all;
    }
};

TEST_F(run_files, are_told_by_content_and_never_unpacked_to_disk) {
    const values codes = random_runs(900'000, 6), four = random_runs(20'000, 5);
    for (const auto& [format, file] : {std::pair{bwt_format::fmd, fmd_file(codes)},
                                       {bwt_format::bre, bre_file(codes)},
                                       {bwt_format::rl_bwt, rl_bwt_file(codes, 1, 3)}}) {
        const format::bwt_file bwt = open(file);
        EXPECT_TRUE(bwt.format == format && bwt.says_collection) << name_of(format);
        EXPECT_TRUE(codes_in(bwt) == codes) << name_of(format);
    }
    EXPECT_TRUE(codes_in(open(sga_file(four))) == four);
    EXPECT_LT(job.finish().bytes_written, codes.size() / 100);
}

TEST_F(run_files, hold_integers_whose_smallest_is_the_terminator) {
    EXPECT_EQ(values_of(open(rl_bwt_file({70000, 70000, 300, 301, 300}, 4, 2)).symbols),
              (values{70000, 70000, 0, 301, 0}));
    EXPECT_EQ(values_of(open(rl_bwt_file({~u64{0}, 10, 11}, 8, 8)).symbols), (values{~u64{0}, 0, 11}));
    EXPECT_FALSE(open(rl_bwt_file({65, 65, 10}, 1, 1)).says_collection);
}

TEST_F(run_files, heads_take_their_width_from_the_lengths) {
    for (const unsigned width : {8U, 32U, 40U, 64U}) {
        const std::string lengths = pack({2, 1, 3}, width);
        inputs how;
        how.bwt_form.run_lengths = {"the.len", lengths};
        EXPECT_EQ(values_of(open("A$C", how).symbols), (values{'A', 'A', 0, 'C', 'C', 'C'}));
        expect_refusal("give `inputs::shape = collection`", [&] { open("$AC", how); });
        expect_refusal("the.len", [&] { open("A$CACAC", how); });
    }
}

TEST_F(run_files, that_count_their_symbols_refuse_each_cut_and_each_bit_that_changes_a_count) {
    const values codes = random_runs(100, 5);
    for (const auto& [format, whole] : {std::pair{bwt_format::fmd, fmd_file(codes)},
                                        {bwt_format::bre, bre_file(codes)},
                                        {bwt_format::sga, sga_file(codes)}}) {
        const inputs how = as(format);
        for (size_t size = 0; size < whole.size(); ++size)
            EXPECT_THROW(open(whole.substr(0, size), how), input_error) << size;
        for (size_t bit = 0; bit < 8 * whole.size(); ++bit) {
            std::string file = whole;
            file[bit / 8] = static_cast<char>(file[bit / 8] ^ 1 << bit % 8);
            try {
                const values read = codes_in(open(file, how));
                EXPECT_EQ(read.size(), codes.size());
                EXPECT_TRUE(format != bwt_format::fmd || std::is_permutation(read.begin(), read.end(), codes.begin()))
                    << bit;
            } catch (const input_error& refusal) {
                EXPECT_EQ(std::string(refusal.what()).rfind("the.bwt: ", 0), 0U);
            }
        }
    }
}

TEST_F(run_files, reach_up_to_the_limit) {
    const format::packed_array bwt =
        open(pack({1, 6}, 64) + "A" + pack({io::max_symbols - 2}, 48) + "$" + pack({1}, 48) + "C" + pack({1}, 48))
            .symbols;
    ASSERT_EQ(bwt.size, io::max_symbols);
    EXPECT_EQ((values{bwt.at(bwt.size - 3), bwt.at(bwt.size - 2), bwt.at(bwt.size - 1)}), (values{'A', 0, 'C'}));
}

TEST_F(run_files, past_the_limit_are_refused_by_their_header) {
    const values codes{1, 0};
    const std::string too_many = pack({io::max_symbols + 1}, 64), bre = bre_file(codes);
    for (const std::string& file : {fmd_file(codes).replace(40, 8, too_many), sga_file(codes).replace(10, 8, too_many),
                                    bre_file(codes).replace(bre.size() - 16, 8, too_many)}) {
        expect_refusal("states 17592186044417 symbols, which is past the limit", [&] { open(file); });
    }
    expect_refusal("past the limit", [&] { open(pack({1, 8}, 64) + "A" + too_many); });
    expect_refusal("run 1 has the length 0", [&] { open(pack({1, 1}, 64) + pack({65, 1, 0, 0}, 8)); });
    expect_refusal("cut off", [&] { open(rl_bwt_file(codes, 1, 2) + "A"); });
}

}  // namespace
}  // namespace plcp_em::test
