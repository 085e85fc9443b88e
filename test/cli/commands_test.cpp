// Every command and input form, against the oracle.
#include <fcntl.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "format/file_kind.hpp"
#include "plcp_em/options.hpp"
#include "support/memory_file.hpp"
#include "support/words.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

#ifndef __has_feature
#define __has_feature(name) 0  // NOLINT: only clang and the newer g++ have it
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || __has_feature(address_sanitizer)
constexpr bool sanitized = true;
#else
constexpr bool sanitized = false;
#endif

class commands : public program_test {
  protected:
    commands() { write("text", text); }

    static values int_vector_at(const std::string& path) {
        return values_of(format::open_any_int_vector(std::make_shared<memory_file>(path, read(path))));
    }

    const std::string text = random_text(5000);
    const oracle expected = suffixes_of(text);
};

TEST_F(commands, build_takes_any_bytes) {
    for (const std::string& bytes :
         {""s, "a"s, "banana"s, "\0"s, "a\0b\xff\0a\0b"s, random_text(3000, "\0\1\xff\n"s)}) {
        write("bytes", bytes);
        EXPECT_EQ(build({"bytes"}), suffixes_of(bytes).plcp);
        EXPECT_EQ(build({"-"}, bytes), suffixes_of(bytes).plcp);
    }
}

TEST_F(commands, resources_do_not_change_the_file) {
    succeed({"build", "text", "-o", "default"});
    std::filesystem::create_directory("scratch");
    for (const char* rounds : {"0", "3", "1000000"}) {
        EXPECT_EQ(build({"text", "--mem", "1.5M", "--threads", "3", "--tmp", "scratch", "--max-rounds", rounds}),
                  expected.plcp);
        EXPECT_EQ(read("built"), read("default"));
    }
    EXPECT_TRUE(std::filesystem::is_empty("scratch"));
}

TEST_F(commands, sequences_come_from_files_and_pipes) {
    const std::string fasta = ">a\r\nacGT\r\nAC\r\n>b\r\nACG";
    write("x.FA", fasta);
    EXPECT_EQ(build({"x.FA"}), suffixes_of("ACGTAC\1ACG").plcp);
    EXPECT_EQ(build({"x.FA", "--keep-case"}), suffixes_of("acGTAC\1ACG").plcp);
    EXPECT_EQ(build({"x.FA", "--format", "raw"}), suffixes_of(fasta).plcp);
    EXPECT_EQ(build({"-", "--format", "fastq"}, "@a\nACA\n+\nIII\n"), suffixes_of("ACA").plcp);
    EXPECT_EQ(build({"/dev/stdin", "--format", "fasta"}, fasta), suffixes_of("ACGTAC\1ACG").plcp);
}

TEST_F(commands, integer_texts_may_be_sparse_and_hold_zeros) {
    for (const unsigned symbol_bytes : {2U, 4U, 8U}) {
        for (const u64 smallest : {0U, 7U}) {
            values symbols = symbols_of(text);
            for (u64& symbol : symbols) symbol = symbol == 'A' ? smallest : low_mask(u64{8} * symbol_bytes) - symbol;
            write("integers", pack(symbols, 8 * symbol_bytes));
            const std::string kind = "uint" + std::to_string(8 * symbol_bytes);
            EXPECT_EQ(build({"integers", "--format", kind}), suffixes_of(symbols).plcp);
            EXPECT_EQ(build({"integers", "--format", kind, "--circular"}), oracle(symbols).plcp);
            succeed({"bwt", "integers", "--format", kind, "-o", "bwt", "--isa", "isa"});
            EXPECT_EQ(build({"--bwt", "bwt", "--isa", "isa", "--text", "integers", "--format", kind}),
                      suffixes_of(symbols).plcp);
        }
    }
    EXPECT_EQ(build({"-", "--format", "uint32"}, ""), values{0});
    EXPECT_EQ(build({"-", "--format", "uint16", "--circular"}, "a0b0b0a0b0a0b0b0a0b0"), (values{2, 1, 0, 0, 3}));
}

TEST_F(commands, every_short_circular_integer_text) {
    for_each_word(6, 0, 2, [&](const values& word) {
        succeed({"bwt", "-", "--format", "uint16", "--circular", "-o", "bwt"}, pack(word, 16));
        EXPECT_EQ(int_vector_at("bwt"), oracle(word).bwt);
    });
}

TEST_F(commands, bwt_writes_what_build_reads_in_both_generations) {
    for (const std::string generation : {"2", "3"}) {
        succeed({"bwt", "text", "-o", "bwt", "--isa", "isa", "--sdsl", generation});
        EXPECT_EQ(int_vector_at("bwt"), symbols_of(raw_bwt_of(text, 0)));
        EXPECT_EQ(read("bwt")[7], generation == "2" ? 0 : 8);
        EXPECT_EQ(build({"--bwt", "bwt"}), expected.plcp);
        EXPECT_EQ(build({"--bwt", "-", "--isa", "isa"}, read("bwt")), expected.plcp);
        EXPECT_EQ(build({"--bwt", "bwt", "--isa", "isa", "--text", "text", "--sdsl", generation}), expected.plcp);
        EXPECT_EQ(read("built")[7], generation == "2" ? 0 : 1);
    }
    write("zeros", "a\0b\0a\0b"s);
    succeed({"bwt", "zeros", "-o", "bwt"});
    EXPECT_EQ(int_vector_at("bwt"), suffixes_of(read("zeros")).bwt);
    EXPECT_EQ(build({"--bwt", "bwt", "--text", "zeros"}), suffixes_of(read("zeros")).plcp);
}

TEST_F(commands, a_whole_isa_serves_as_samples) {
    write("isa", vector_file(expected.isa, 13));
    EXPECT_EQ(build({"--bwt", "-", "--isa", "isa"}, raw_bwt_of(text, '$')), expected.plcp);
}

TEST_F(commands, raw_bwts_of_other_tools) {
    write("ended", text + "$");
    EXPECT_EQ(build({"--bwt", "-", "--text", "ended"}, raw_bwt_of(text, '$') + "\n"), expected.plcp);
    EXPECT_EQ(build({"--bwt", "-", "--text", "text", "--terminator", "~"}, raw_bwt_of(text, '~')), expected.plcp);

    for (const std::string& bytes : {text, "a\0b\0a\0b"s}) {
        write("bytes", bytes);
        std::string bwt = raw_bwt_of(bytes, '$');
        const size_t primary = bwt.find('$');
        EXPECT_EQ(build({"--bwt", "-", "--text", "bytes", "--primary", std::to_string(primary)}, bwt.erase(primary, 1)),
                  suffixes_of(bytes).plcp);
    }

    std::string with_n = random_text(2000, "ACGTZ"), bwt = raw_bwt_of(with_n, '$');
    const values plcp = suffixes_of(with_n).plcp;
    std::replace(with_n.begin(), with_n.end(), 'Z', 'N');
    std::replace(bwt.begin(), bwt.end(), 'Z', 'N');
    write("with_n", with_n);
    write("bwt", bwt);
    EXPECT_EQ(build({"--bwt", "bwt", "--order", "$ACGTN", "--text", "with_n"}), plcp);
    expect_failure({"build", "--bwt", "bwt", "-o", "out"}, bad_input, "--order");
}

TEST_F(commands, a_final_newline_is_read_the_way_that_makes_a_bwt) {
    const std::string lines = random_text(2000, "ab\n");
    EXPECT_EQ(build({"--bwt", "-"}, raw_bwt_of(lines, '$') + "\n"), suffixes_of(lines).plcp);
    const std::string one_line_break = text + "\nz";
    ASSERT_EQ(raw_bwt_of(one_line_break, '$').back(), '\n');
    EXPECT_EQ(build({"--bwt", "-"}, raw_bwt_of(one_line_break, '$')), suffixes_of(one_line_break).plcp);
}

TEST_F(commands, circular_strings_and_their_powers) {
    EXPECT_EQ(build({"-", "--circular"}, "abbab"), (values{2, 1, 0, 0, 3}));
    EXPECT_EQ(build({"-", "--circular"}, "aaaa"), values{0});
    const std::string root = random_text(700, "\0ab"s);
    write("power", root + root + root);
    EXPECT_EQ(build({"power", "--circular"}), oracle(symbols_of(root)).plcp);
    succeed({"verify", "built", "power"});
    succeed({"bwt", "power", "--circular", "-o", "bwt", "--isa", "isa"});
    EXPECT_EQ(build({"--bwt", "bwt", "--isa", "isa", "--circular"}), oracle(symbols_of(root)).plcp);
    EXPECT_EQ(build({"--bwt", "-", "--circular"}, "bbbaa\n"), oracle(symbols_of("ababb")).plcp);
}

TEST_F(commands, lcp_as_an_int_vector_or_raw) {
    succeed({"lcp", "text", "-o", "lcp"});
    EXPECT_EQ(int_vector_at("lcp"), expected.lcp);
    for (const unsigned value_bytes : {2U, 5U, 8U}) {
        succeed({"lcp", "--bwt", "-", "-o", "lcp", "--bytes", std::to_string(value_bytes)}, raw_bwt_of(text, '#'));
        EXPECT_EQ(read("lcp"), pack(expected.lcp, 8 * value_bytes));
    }
    expect_failure({"lcp", "text", "-o", "lcp", "--bytes", "1"}, bad_input, "largest");
}

TEST_F(commands, dump_prints_ranges) {
    build({"-"}, "banana");
    EXPECT_EQ(succeed({"dump", "-"}, read("built")), "0\n3\n2\n1\n0\n0\n0\n");
    EXPECT_EQ(dump("built", {"--range", "1:3"}), (values{3, 2}));
    EXPECT_EQ(dump("built", {"--range", ":2"}), (values{0, 3}));
    EXPECT_EQ(dump("built", {"--range", "3:"}), (values{1, 0, 0, 0}));
    EXPECT_EQ(dump("built", {"--range", "7:7"}), values{});
    expect_failure({"dump", "built", "--range", "0:8"}, bad_usage, "past the 7 values");
}

TEST_F(commands, verify_tells_the_right_file_from_another) {
    build({"text"});
    write("bwt", raw_bwt_of(text, '$'));
    EXPECT_NE(succeed({"verify", "built", "text"}).find("probability"), std::string::npos);
    const auto verdict = nlohmann::json::parse(succeed({"verify", "built", "--bwt", "bwt", "--json"}));
    EXPECT_LT(verdict.at("error_probability"), 1e-6);
    EXPECT_EQ(verdict.at("n"), 5001);

    build({"-"}, random_text(5000, "ACGT", 2));
    expect_failure({"verify", "built", "text"}, bad_input, "built");
    expect_failure({"verify", "built", "--bwt", "bwt"}, bad_input, "built");
}

TEST_F(commands, the_summary_says_what_was_read_and_found) {
    write("x.fa", ">a\nBAN\nANA\n>b\nNA\n");
    const ending loud = run({"build", "x.fa", "-o", "out", "--max-rounds", "1"});
    for (const char* part :
         {"x.fa: fasta, 2 records, 9 symbols", "n = 10, sigma = 5, 1 round, largest LCP 3", "peak RAM", "peak disk"}) {
        EXPECT_NE(loud.err.find(part), std::string::npos) << loud.err;
    }
    EXPECT_EQ(loud.err.find('\r'), std::string::npos) << "a progress bar, but no terminal";
    EXPECT_NE(run({"build", "-", "-o", "out"}, read("x.fa")).err.find("starts like FASTA"), std::string::npos);
    const ending quiet = run({"build", "x.fa", "-o", "out", "--quiet"});
    EXPECT_EQ(loud.out + quiet.out + quiet.err, "");
}

TEST_F(commands, a_terminal_gets_a_progress_bar_that_is_wiped) {
    const int screen = ::posix_openpt(O_RDWR | O_NOCTTY);
    if (screen < 0 || ::unlockpt(screen) != 0) GTEST_SKIP() << "there are no pseudo-terminals";
    process running({"build", "-", "-o", "out"}, [&] {
        ::dup2(::open(::ptsname(screen), O_WRONLY | O_NOCTTY), STDERR_FILENO);
        ::setenv("TERM", "xterm", 1);
    });
    const auto shows = [&](const std::string& wanted) {
        std::string seen;
        for (char c = 0; seen.find(wanted) == std::string::npos && ::read(screen, &c, 1) == 1;) seen += c;
        return seen.find(wanted) != std::string::npos;
    };
    EXPECT_TRUE(shows("\rread input"));
    running.end_input();
    EXPECT_TRUE(shows("\r\x1b[Kread   standard input"));
    EXPECT_EQ(running.wait().code, 0);
    ::close(screen);
}

TEST_F(commands, the_budget_may_be_a_share_of_the_machine) {
    write("x", "banana");
    const ending done = run({"build", "x", "-o", "out", "--mem", "12.5%", "--json"});
    EXPECT_EQ(nlohmann::json::parse(done.out)["ram_bytes"], machine_ram_bytes().value() / 8);
}

TEST_F(commands, json_escapes_any_path) {
    const std::string dir = "caf\xc3\xa9 \"au\\ lait\"\n";
    std::filesystem::create_directory(dir);
    write(dir + "/my text", text);
    const auto json = nlohmann::json::parse(succeed({"build", dir + "/my text", "-o", dir + "/\xff", "--json"}));
    EXPECT_EQ(json.at("inputs").at("text").at("path"), dir + "/my text");
    EXPECT_EQ(json.at("outputs").at("plcp").at("path"), dir + "/\xef\xbf\xbd");
    EXPECT_EQ(json.at("n"), 5001);
    EXPECT_EQ(json.at("sigma"), 5);
    EXPECT_EQ(json.at("max_lcp"), *std::max_element(expected.lcp.begin(), expected.lcp.end()));
    EXPECT_GE(json.at("peak_disk_bytes"), 5001 + read(dir + "/\xff").size());
    EXPECT_EQ(dump(dir + "/\xff"), expected.plcp);
}

TEST_F(commands, the_whole_process_keeps_to_its_budget) {
    if (sanitized) GTEST_SKIP() << "a sanitizer's own memory counts too";
    const std::string fasta = ">r\n" + random_text(6 * mib);
    const auto json = nlohmann::json::parse(
        succeed({"build", "-", "--format", "fasta", "-o", "out", "--mem", "2M", "--json"}, fasta));
    EXPECT_GT(json.at("peak_rss_bytes"), 2 * mib);
    EXPECT_LE(json.at("peak_rss_bytes"), (2 + 8) * mib);
}

TEST_F(commands, help_and_version) {
    EXPECT_EQ(succeed({"--version"}).rfind("plcp-em 1.", 0), 0U);
    const std::string help = succeed({"--help"});
    for (const std::string command : {"build", "bwt", "lcp", "cst", "dump", "verify"}) {
        EXPECT_NE(help.find("  " + command + " "), std::string::npos);
        EXPECT_NE(succeed({command, "--help"}).find("Usage: plcp-em " + command), std::string::npos);
    }
}

}  // namespace
}  // namespace plcp_em::test
