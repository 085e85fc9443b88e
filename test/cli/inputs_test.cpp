// Files as people bring them: the right values, and a word wherever there is a warning.
#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/memory_file.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

const std::string mark = "\xef\xbb\xbf";

std::string utf16(const std::string& ascii, size_t letter_at) {
    std::string wide(2 * ascii.size(), 0);
    for (size_t i = 0; i < ascii.size(); ++i) wide[2 * i + letter_at] = ascii[i];
    return wide;
}

class inputs_test : public program_test {
  protected:
    const values banana{0, 3, 2, 1, 0, 0, 0}, gattaca{0, 1, 1, 0, 1, 0, 0, 0};
};

TEST_F(inputs_test, compression_lies_under_every_format) {
    for (const auto& [name, compress] : packers()) {
        write("x.txt.z", compress("ban") + compress("ana") + "\n");
        write("x.fa.gz", compress(">s\nGATTACA\n"));
        write("x.sdsl.zst", compress(vector_file(symbols_of("banana\0"s), 0)));
        expect_built({"x.txt.z"}, banana);
        expect_built({"x.fa.gz"}, gattaca);
        expect_built({"x.sdsl.zst"}, banana);
        expect_built({"-", "--format", "fastq"}, gattaca, "", compress("@s\nGATTACA\n+\nIIIIIII\n"));
        expect_built({"-", "--format", "uint16"}, banana, "", compress(pack(symbols_of("banana"), 16)));
        expect_built({"--bwt", "-", "--text", "x.txt.z"}, banana, "", compress("annb$aa"));
        expect_built({"--bwt", "-"}, banana, "", compress(vector_file(symbols_of("annb\0aa"s), 0)));
        write("built.gz", compress(read("built")));
        EXPECT_EQ(dump("built.gz"), banana);
        expect_built({"x.txt.z", "--format", "raw"}, suffixes_of(read("x.txt.z")).plcp);
        EXPECT_EQ(nlohmann::json::parse(succeed({"build", "x.fa.gz", "-o", "out", "--json"}))
                      .at("inputs")
                      .at("text")
                      .at("compression"),
                  name);
    }
    write("cut.fa.gz", bgzf_block(">s\nGATT"));
    expect_failure({"build", "cut.fa.gz", "-o", "out"}, bad_input, "cut.fa.gz: the gzip data is cut off");
}

TEST_F(inputs_test, sequences_taken_as_raw_bytes_get_a_warning) {
    for (const std::string& fasta :
         {">s\nGATTACA\n"s, mark + "\r\n\n>s\nGA", ";old\n>s\nGA"s, "\xff\xfe" + utf16(">s\nGA", 0)}) {
        write("reads.txt", fasta);
        expect_built({"reads.txt"}, suffixes_of(fasta).plcp, "--format fasta");
        expect_built({"-"}, suffixes_of(fasta).plcp, "--format fasta", gzip(fasta));
        expect_built({"reads.txt", "--format", "raw"}, suffixes_of(fasta).plcp);
    }
    expect_built({"-"}, suffixes_of("@r\nA\n+\nI").plcp, "--format fastq", "@r\nA\n+\nI");
}

TEST_F(inputs_test, our_own_files_taken_as_texts_get_a_warning) {
    write("text", "banana");
    for (const char* generation : {"2", "3"}) {
        succeed({"bwt", "text", "-o", "own.bwt", "--isa", "own.isa", "--sdsl", generation});
        succeed({"build", "text", "-o", "own.plcp", "--sdsl", generation});
        for (const auto& [file, option] : {std::pair{"own.bwt", "--bwt"}, {"own.isa", "--isa"}, {"own.plcp", "dump"}}) {
            expect_built({file}, suffixes_of(read(file)).plcp, option);
        }
        expect_built({"own.bwt", "--format", "int_vector"}, suffixes_of("annb\0aa"s).plcp, "--bwt");
        expect_failure({"build", "--bwt", "own.plcp", "-o", "out"}, bad_input, "is a PLCP file");
    }
}

TEST_F(inputs_test, an_open_width_gets_a_warning) {
    write("v32.sdsl", pack({128}, 64) + pack({5, 7, 5, 7}, 32));
    expect_built({"v32.sdsl"}, suffixes_of(pack({5, 7, 5, 7}, 32)).plcp, "--width");
    expect_built({"v32.sdsl", "--width", "32"}, {2, 1, 0, 0, 0});
    expect_built({"v32.sdsl", "--width", "8"}, suffixes_of(pack({5, 7, 5, 7}, 32)).plcp);
    expect_failure({"build", "v32.sdsl", "--width", "24", "-o", "out"}, bad_input, "no multiple of --width 24");

    write("bwt16", pack({7 * u64{16}}, 64) + pack(symbols_of("annb\0aa"s), 16, 8));
    expect_built({"--bwt", "bwt16", "--width", "16"}, banana);
    expect_failure({"build", "--bwt", "bwt16", "-o", "out"}, bad_input, "--width");
    expect_built({"--bwt", "-"}, gattaca, "", vector_file(symbols_of(raw_bwt_of("GATTACA", 0)), 0));
}

TEST_F(inputs_test, an_open_order_of_n_gets_a_warning) {
    write("acgtn.bwt", "GTGT$TGATGGNC");
    expect_built({"--bwt", "acgtn.bwt", "--order", "$ACGTN"}, {1, 0, 0, 1, 0, 0, 3, 2, 1, 1, 1, 0, 0});
    const values by_value = build({"--bwt", "acgtn.bwt", "--order", "ACGNT"});
    expect_built({"--bwt", "acgtn.bwt"}, by_value, "--order");
    expect_built({"--bwt", "-"}, suffixes_of("GANACA").plcp, "", raw_bwt_of("GANACA", '$'));
}

TEST_F(inputs_test, digits_and_comments_are_noticed) {
    expect_built({"-", "--format", "fasta"}, gattaca, "", "# first\n>s\nGATT\n# note\nACA\n");
    expect_built({"-", "--format", "fasta"}, suffixes_of("1GATT5ACA").plcp, "line 2: '1'", ">s\n1 GATT\n5 ACA\n");
    write("x.fa", ">s\nGATT # note\n");
    expect_failure({"build", "x.fa", "-o", "out"}, bad_input, "line 2: '#'");
}

TEST_F(inputs_test, a_raw_bwt_may_have_been_through_an_editor) {
    for (const std::string& front : {""s, mark}) {
        for (const char* back : {"", "\n", "\r", "\r\n", "\n\n", "\r\n\r\n", " \n", "\t \r\n \n"}) {
            const bool has_blank = std::string(back).find(' ') != std::string::npos;
            expect_built({"--bwt", "-"}, banana, has_blank ? "--bwt-format raw" : "", front + "annb$aa" + back);
        }
    }
    expect_built({"--bwt", "-"}, {3, 2, 1, 0, 0}, "", "AAAA$\n\n");
    expect_built({"--bwt", "-", "--bwt-format", "raw"}, suffixes_of("a z").plcp, "", raw_bwt_of("a z", '$'));
    const std::string lines = random_text(2000, "ab \n");
    EXPECT_EQ(build({"--bwt", "-"}, mark + raw_bwt_of(lines, '$') + " \n\n"), suffixes_of(lines).plcp);
    for (const std::string& wide :
         {"\xff\xfe" + utf16("annb$aa", 0), "\xfe\xff" + utf16("annb$aa\n", 1), utf16("annb$aa", 0)}) {
        write("wide", wide);
        expect_failure({"build", "--bwt", "wide", "-o", "out"}, bad_input, "UTF-16");
    }
}

TEST_F(inputs_test, the_text_beside_a_bwt_may_have_been_too) {
    write("banana.bwt", "annb$aa\n");
    for (const std::string& text : {"banana\n"s, "banana$\r\n"s, mark + "banana \n\n"}) {
        expect_built({"--bwt", "banana.bwt", "--text", "-"}, banana, "", text);
    }
    write("other", "bananas");
    expect_failure({"build", "--bwt", "banana.bwt", "--text", "other", "-o", "out"}, bad_input, "is not the text of");
}

TEST_F(inputs_test, several_files_are_read_as_one) {
    write("1.fa", ">a\nGAT\n>b\nTA");
    write("2.FQ.GZ", gzip("@c\nca\n+\nII\n"));
    expect_built({"1.fa", "2.FQ.GZ", "1.fa"}, suffixes_of("GAT\1TA\1CA\1GAT\1TA").plcp);
    const auto text = nlohmann::json::parse(succeed({"verify", "built", "1.fa", "2.FQ.GZ", "1.fa", "--json"}))
                          .at("inputs")
                          .at("text");
    EXPECT_TRUE(text.at("records") == 5 && text.at("length") == 16 && text.at("paths").size() == 3) << text;

    write("ban", "ban");
    write("empty", "");
    expect_built({"ban", "empty", "-"}, banana, "", gzip("ana"));
    expect_built({"ban", "-"}, suffixes_of("ban\0a"s).plcp, "", "\0a"s);
    write("banana.bwt", "annb$aa");
    expect_built({"--bwt", "banana.bwt", "--text", "ban", "--text", "-"}, banana, "", "ana");
    write("1.sdsl", vector_file({2, 1, 3, 0}, 5));
    write("2.sdsl", vector_file({1, 3, 1}, 5));
    write("3.sdsl", vector_file({1}, 6));
    expect_built({"1.sdsl", "2.sdsl"}, banana);
    expect_failure({"build", "1.sdsl", "3.sdsl", "-o", "out"}, bad_input, "3.sdsl: has symbols of 6 bits");
    expect_failure({"build", "1.fa", "ban", "-o", "out"}, bad_input, "ban: is not named as FASTA");
}

TEST_F(inputs_test, messages_name_the_real_cause) {
    write("bwa.bwt", pack({84, 141, 300, 459, 600, 0, 0, 0, 0}, 64));
    expect_failure({"build", "--bwt", "bwa.bwt", "-o", "out"}, bad_input,
                   "bwa.bwt: is no form of BWT that plcp-em reads, which are: an sdsl");
    write("text", "banana bandana");
    const std::string message = run({"build", "text", "-o", "out", "--mem", "4096"}).err;
    EXPECT_TRUE(message.find("--mem") != std::string::npos && message.find("--mem") == message.rfind("--mem"))
        << message;
    expect_failure({"dump", "text"}, bad_input, "text: is no PLCP file");
    succeed({"lcp", "text", "-o", "lcp"});
    expect_failure({"verify", "lcp", "text"}, bad_input, "lcp: is no PLCP file");
}

TEST_F(inputs_test, dump_prints_an_lcp_array) {
    for (const char* generation : {"2", "3"}) {
        for (const char* text : {"banana", "ab"}) {
            succeed({"lcp", "-", "-o", "lcp", "--sdsl", generation}, text);
            EXPECT_EQ(dump("lcp"), suffixes_of(text).lcp);
        }
    }
    succeed({"lcp", "-", "-o", "lcp", "--bytes", "3"}, "banana");
    EXPECT_EQ(dump("lcp", {"--bytes", "3", "--range", "2:4"}), (values{1, 3}));
    expect_failure({"dump", "lcp", "--bytes", "2"}, bad_input, "check --bytes");
}

TEST_F(inputs_test, a_file_under_a_lease_opens_once_its_holder_lets_go) {
    write("text", "banana");
    const int holder = ::open("text", O_RDWR | O_CLOEXEC);
    const auto old_handler = std::signal(SIGIO, SIG_IGN);
    if (::fcntl(holder, F_SETLEASE, F_WRLCK) != 0) GTEST_SKIP() << "this file system has no leases";
    process running({"build", "text", "-o", "built"});
    while (::fcntl(holder, F_GETLEASE) == F_WRLCK) ::usleep(1000);  // until the program asks for the file
    ::close(holder);
    EXPECT_EQ(running.wait().code, 0);
    EXPECT_EQ(dump("built"), banana);
    std::signal(SIGIO, old_handler);
}

}  // namespace
}  // namespace plcp_em::test
