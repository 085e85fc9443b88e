// Raw and integer texts, and BWTs in the forms of other tools.
#include <divsufsort.h>

#include <random>

#include "format/bwt/bwt_file.hpp"
#include "format/readers.hpp"
#include "plcp_em/text.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

class text_files : public reader_test {
  protected:
    values terminated(const std::string& file, text_format kind, size_t buffer_bytes = 11) {
        return values_of(format::terminated_text(job, open_text({"x", file}, {kind})), buffer_bytes);
    }
    static std::string cached(const input_file& file, sdsl_format generation, text_format kind) {
        std::string written;
        read_text(file, {"out", [&](std::string_view part) { written += part; }}, generation, {kind}, smallest());
        return written;
    }
};

TEST_F(text_files, raw_bytes_are_taken_as_they_are) {
    EXPECT_EQ(terminated("", text_format::raw), values{0});
    EXPECT_EQ(terminated("\xef\xbb\xbf a\r\n", text_format::raw), values_of("\xef\xbb\xbf a\r\n\0"s));
    EXPECT_EQ(terminated("a\0\xff\0"s, text_format::raw), (values{'a' + 1, 1, 256, 1, 0}));
}

TEST_F(text_files, a_late_zero_raises_every_byte) {
    const std::string file = std::string(200'000, 'a') + '\0';
    values expected(200'000, 'a' + 1);
    expected.insert(expected.end(), {1, 0});
    EXPECT_TRUE(terminated(file, text_format::raw, 50'001) == expected);
    expect_refusal("x: holds a zero byte at offset 200000", [&] { cached({"x", file}, sdsl_format::v2, {}); });
}

TEST_F(text_files, raw_integers_are_little_endian) {
    const std::string file = "\1\2\3\4\5\6\7\x08";
    EXPECT_EQ(terminated(file, text_format::uint16), (values{0x201, 0x403, 0x605, 0x807, 0}));
    EXPECT_EQ(terminated(file, text_format::uint32), (values{0x4030201, 0x8070605, 0}));
    EXPECT_EQ(terminated(file, text_format::uint64), (values{0x807060504030201, 0}));
    EXPECT_EQ(terminated("\xff\xff\0\0"s, text_format::uint16), (values{0x10000, 1, 0}));
    expect_refusal("no whole number of 4-byte symbols", [&] { terminated("123456", text_format::uint32); });
    expect_refusal("both 0 and 2^64 - 1",
                   [&] { terminated(std::string(8, '\xff') + std::string(8, 0), text_format::uint64); });
}

TEST_F(text_files, int_vectors_of_every_width_and_generation) {
    std::mt19937_64 random(2);
    for (const auto generation : {sdsl_format::v2, sdsl_format::v3}) {
        for (unsigned width = 1; width <= 64; ++width) {
            const auto read = [&](const values& all) {
                return terminated(vector_file(all, width, generation, alphabet::integers), text_format::int_vector);
            };
            values text(37);
            for (u64& symbol : text) symbol = 1 + random() % low_mask(width);
            values with_zero = text;
            with_zero.push_back(0);
            EXPECT_EQ(read(text), with_zero) << width;
            EXPECT_EQ(read(with_zero), with_zero) << width;

            text[5] = 0;
            values raised(38);
            for (size_t i = 0; i < text.size(); ++i) raised[i] = text[i] + 1;
            EXPECT_EQ(read(text), raised) << width;
        }
    }
}

TEST_F(text_files, padding_bits_do_not_reach_the_terminator) {
    std::string file = vector_file({5}, 3, sdsl_format::v3, alphabet::integers);
    file[8] = '\xfd';
    EXPECT_EQ(terminated(file, text_format::int_vector), (values{5, 0}));
}

TEST_F(text_files, the_public_reader_writes_what_sdsl_caches) {
    for (const auto generation : {sdsl_format::v2, sdsl_format::v3}) {
        const std::string expected = vector_file(values_of("AC\1G\0"s), 8, generation, alphabet::bytes);
        EXPECT_EQ(cached({"x.fa", ">a\nac\n>b\nG"}, generation, text_format::by_extension), expected);
        EXPECT_EQ(cached({"x.sdsl", expected}, generation, text_format::by_extension), expected);
        EXPECT_EQ(cached({"x", "\1\2\3\4"}, generation, text_format::uint16),
                  vector_file({0x201, 0x403, 0}, 16, generation, alphabet::integers));
    }
}

class bwt_files : public reader_test {
  protected:
    format::bwt_file open(const std::string& file, const inputs& how = {}) {
        return format::open_bwt(job, {std::make_shared<memory_file>("x", file)}, how);
    }
    values read(const std::string& file, const inputs& how = {}) { return values_of(open(file, how).symbols); }
    void expect_refused(const std::string& file, const std::string& cause, const inputs& how = {}) {
        expect_refusal(cause, [&] { open(file, how); });
    }
    static inputs with(const bwt_options& form) {
        inputs how;
        how.bwt_form = form;
        return how;
    }
    static inputs with_primary(u64 rank) { return with({std::nullopt, rank}); }
    static inputs with_order(const std::string& order) {
        inputs how;
        how.order = order;
        return how;
    }

    const values banana = values_of("annb\0aa"s);
};

TEST_F(bwt_files, int_vectors_are_told_by_header_and_size) {
    for (const auto generation : {sdsl_format::v2, sdsl_format::v3}) {
        const std::string file = vector_file(banana, 8, generation, alphabet::bytes);
        EXPECT_EQ(read(file), banana);
        EXPECT_EQ(read(vector_file(banana, 8, generation, alphabet::integers)), banana);
        EXPECT_EQ(read(vector_file(banana, 23, generation, alphabet::integers)), banana);
        expect_refused(file.substr(0, 12), "truncated");
        expect_refused(file + "12345678", "too long");
    }
}

TEST_F(bwt_files, terminators_are_found_or_named) {
    for (const std::string& file : {"annb\0aa"s, "annb$aa"s, "annb#aa"s}) {
        for (const char* line_end : {"", "\n", "\r\n"}) EXPECT_EQ(read(file + line_end), banana);
    }
    EXPECT_EQ(read("annb~aa", with({'~'})), banana);
    EXPECT_EQ(read("$"), values{0});
    EXPECT_EQ(read("a#$#"), (values{'a', '#', 0, '#'}));
    EXPECT_EQ(read("$\0#"s), (values{'$', 0, '#'}));
    EXPECT_EQ(read("\0\xff$\0"s, with({'$'})), (values{1, 256, 0, 1}));
}

TEST_F(bwt_files, a_final_newline_stays_if_there_are_others) {
    EXPECT_EQ(read("\n$\n"), (values{'\n', 0, '\n'}));
    const auto other_reading = [&](const std::string& file) {
        return values_of(format::open_bwt(job, {std::make_shared<memory_file>("x", file)}, {}, 1).symbols);
    };
    EXPECT_EQ(other_reading("\n$\n"), (values{'\n', 0}));
    EXPECT_EQ(other_reading("ba$\n"), (values{'b', 'a', 0, '\n'}));
}

TEST_F(bwt_files, the_form_of_divsufsort_is_read) {
    std::string bwt(6, 0);
    const int rank = divbwt(reinterpret_cast<const u8*>("banana"), reinterpret_cast<u8*>(bwt.data()), nullptr, 6);
    EXPECT_EQ(read(bwt, with_primary(static_cast<u64>(rank))), banana);
    EXPECT_EQ(read("", with_primary(0)), values{0});
    expect_refused(bwt, "`bwt_options::primary = 7` is not from 1 to 6", with_primary(7));
    expect_refused(bwt, "`bwt_options::primary = 0` is not from 1 to 6", with_primary(0));

    for (const std::string& file : {"the quick brown fox, $\n"s, "the quick\0brown fox, $\n"s}) {
        for (size_t primary = 1; primary <= file.size(); ++primary) {
            values expected = values_of(file);
            for (u64& symbol : expected) symbol += file[9] == 0 ? 1U : 0U;
            expected.insert(expected.begin() + static_cast<std::ptrdiff_t>(primary), 0);
            EXPECT_EQ(read(file, with_primary(primary)), expected);
        }
    }
}

TEST_F(bwt_files, an_order_renumbers_the_bwt_and_its_text) {
    EXPECT_EQ(read("TN$AG\n", with_order("$ACGTN")), (values{4, 5, 0, 1, 3}));
    EXPECT_EQ(read("TN!AG", with_order("!ACGTN")), (values{4, 5, 0, 1, 3}));
    EXPECT_EQ(read("TN$AG", with_order("ACGTN")), (values{4, 5, 0, 1, 3}));
    EXPECT_EQ(read("annb$aa", with_order("$abn")), banana);

    const format::bwt_file bwt = open("TN$AG", with_order("$ACGTN"));
    for (const char* text : {"GNAT", "GNAT$"}) {
        const format::text_file opened = open_text({"t", text}, {});
        EXPECT_EQ(values_of(format::text_for_bwt(job, opened, bwt, string_shape::linear)), (values{3, 5, 1, 4, 0}));
    }
    expect_refused("TN$AX", "holds 'X', which `inputs::order` does not list", with_order("$ACGTN"));
    expect_refused("TA$", "lists 'A' twice", with_order("$ATA"));
    expect_refused("TA$", "must come first", with_order("AT$"));
}

TEST_F(bwt_files, a_circular_bwt_has_no_terminator) {
    inputs how;
    how.shape = string_shape::circular;
    const std::string file = "b\0\0\0\0\0\0\0$a"s;
    EXPECT_EQ(read(file, how), values_of(file));
}

TEST_F(bwt_files, what_is_not_one_string_is_refused) {
    expect_refused("", "the file is empty");
    expect_refused("annbaa", "no terminator");
    expect_refused("annb$aa", "no terminator '#'", with({'#'}));
    expect_refused("AC$G$T$\n", "holds 3 terminators ('$'), so it is a BWT of several strings");
    expect_refused("AC\0G\0"s, "holds 2 terminators (byte 0x00)");
    expect_refused("a$#", "both '$' and '#' occur once");
}

}  // namespace
}  // namespace plcp_em::test
