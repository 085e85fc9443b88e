// The commands `thresholds` and `repeats`, and BWTs of pangenome size.
#include <filesystem>

#include "cli/program.hpp"
#include "support/threshold_oracle.hpp"

namespace plcp_em::test {
namespace {

const std::string peer_files = TOOL_FILES "/";
const words endings{".bwt.heads", ".bwt.len", ".thr", ".thr_pos", ".ssa", ".esa"};

class thresholds_test : public program_test {
  protected:
    static std::map<std::string, std::string> files_at(const std::string& prefix) {
        std::map<std::string, std::string> files;
        for (const std::string& ending : endings) {
            if (std::filesystem::exists(prefix + ending)) files[ending] = read(prefix + ending);
        }
        return files;
    }
    static std::map<std::string, std::string> files_from(words arguments) {
        arguments.insert(arguments.begin(), {"thresholds", "--samples", "-o", "out"});
        succeed(arguments);
        return files_at("out");
    }
    /// `n` symbols: A, and then the terminator.
    static void write_two_runs(u64 n) {
        write("huge.heads", std::string("A\0", 2));
        write("huge.len", pack({n - 1, 1}, 48));
    }
};

TEST_F(thresholds_test, equal_those_of_pfp_thresholds) {
    const auto expected = files_at(peer_files + "strains");
    ASSERT_EQ(expected.size(), 6U);
    EXPECT_EQ(files_from({peer_files + "strains.txt"}), expected);
    EXPECT_EQ(files_from({"--bwt", peer_files + "strains.bwt.heads", "-m", "1M"}), expected);
}

TEST_F(thresholds_test, are_the_same_from_each_tools_bwt) {
    const auto by_value = files_from({peer_files + "reads.fa", "--collection"});
    EXPECT_EQ(files_from({"--bwt", peer_files + "grlbwt.rl_bwt"}), by_value);
    EXPECT_EQ(files_from({"--bwt", peer_files + "gsufsort.bwt", "--collection"}), by_value);
    const auto n_last = files_from({peer_files + "reads.fa", "--collection", "--order", "ACGTN"});
    EXPECT_NE(n_last, by_value);
    EXPECT_EQ(files_from({"--bwt", peer_files + "ropebwt3.fmd"}), n_last);
    const ending reordered = run({"thresholds", "--bwt", peer_files + "ropebwt3.fmd", "-o", "x"});
    EXPECT_NE(reordered.err.find("not sorted by byte value"), std::string::npos);
}

TEST_F(thresholds_test, take_the_bytes_that_are_asked_for_if_those_are_enough) {
    const std::string text = "GATTACA\nTACA\n\nGATTACA\n";
    values symbols(text.begin(), text.end());
    std::replace(symbols.begin(), symbols.end(), u64{'\n'}, u64{0});
    write("text", text);
    for (const unsigned bytes : {1U, 6U, 8U}) {
        EXPECT_EQ(files_from({"text", "--collection", "--format", "lines", "--bytes", std::to_string(bytes)}),
                  threshold_files_of(collection_oracle(symbols), bytes));
    }
    write("long", std::string(256, 'a'));
    expect_failure({"thresholds", "long", "-o", "out", "--bytes", "1"}, bad_input, "use --bytes 2");
}

TEST_F(thresholds_test, warn_of_a_size_that_no_reader_takes) {
    write("text", "banana");
    EXPECT_NE(run({"thresholds", "text", "-o", "x", "-q", "--bytes", "6"}).err.find("reads any but 5"),
              std::string::npos);
    EXPECT_EQ(run({"thresholds", "text", "-o", "x", "-q", "--bytes", "5"}).err, "");
}

TEST_F(thresholds_test, are_monis_if_nothing_stands_between_the_records) {
    write("a.fa", ">a\nGATTACA\n>empty\n>b\ntaca\n");
    write("b.fa", ">c\nGATT\nACAA\n");
    write("joined", "GATTACATACAGATTACAA");
    const auto expected = files_from({"joined"});
    EXPECT_EQ(files_from({"a.fa", "b.fa", "--no-separator"}), expected);
    EXPECT_NE(files_from({"a.fa", "b.fa"}), expected);
    EXPECT_NE(run({"thresholds", "a.fa", "-o", "x", "-q", "--samples"}).err.find("give --no-separator"),
              std::string::npos);
    EXPECT_EQ(run({"thresholds", "a.fa", "-o", "x", "-q", "--samples", "--no-separator"}).err, "");
    EXPECT_EQ(run({"thresholds", "b.fa", "-o", "x", "-q", "--samples"}).err, "");
    expect_failure({"thresholds", "a.fa", "-o", "x", "--collection", "--no-separator"}, bad_input, "leave out that or");
}

TEST_F(thresholds_test, have_one_terminator_for_movi) {
    auto expected = files_from({"--bwt", peer_files + "grlbwt.rl_bwt"});
    std::string& heads = expected.at(".bwt.heads");
    ASSERT_GT(std::count(heads.begin(), heads.end(), 0), 1);
    std::replace(std::find(heads.begin(), heads.end(), 0) + 1, heads.end(), '\0', '%');
    EXPECT_EQ(files_from({"--bwt", peer_files + "grlbwt.rl_bwt", "--one-terminator"}), expected);
    write("lines", "a b\nab\n");
    const ending blank =
        run({"thresholds", "lines", "--collection", "--format", "lines", "--one-terminator", "-o", "x"});
    EXPECT_NE(blank.err.find("byte 0x20 does not sort behind '%'"), std::string::npos) << blank.err;
}

TEST_F(thresholds_test, keep_an_input_only_if_it_is_what_they_would_write) {
    const auto expected = files_at(peer_files + "strains");
    write("s.bwt.heads", expected.at(".bwt.heads"));
    write("s.bwt.len", expected.at(".bwt.len"));
    const auto written = std::filesystem::last_write_time("s.bwt.len");
    expect_failure({"thresholds", "--bwt", "s.bwt.heads", "-o", "s", "--bytes", "6"}, bad_input, "another prefix");
    succeed({"thresholds", "--bwt", "s.bwt.heads", "-o", "s", "--samples"});
    EXPECT_EQ(files_at("s"), expected);
    EXPECT_EQ(std::filesystem::last_write_time("s.bwt.len"), written);

    write("t.bwt.heads", "ANB$A");
    write("t.bwt.len", pack({1, 2, 1, 1, 2}, 40));
    expect_failure({"thresholds", "--bwt", "t.bwt.heads", "-o", "t"}, bad_input, "t.bwt.heads: is an input");
    write("u.thr", "banana");
    expect_failure({"thresholds", "u.thr", "-o", "u"}, bad_input, "also the input");
}

TEST_F(thresholds_test, write_samples_only_if_asked) {
    write("text", "banana");
    EXPECT_NE(succeed({"thresholds", "text", "-o", "out", "--json"}).find("\"thr_pos\":{\"path\":\"out.thr_pos\""),
              std::string::npos);
    EXPECT_EQ(files_at("out").size(), 4U);
    write("out.ssa", "stale");
    EXPECT_NE(run({"thresholds", "text", "-o", "out"}).err.find("samples of an earlier job"), std::string::npos);
}

TEST_F(thresholds_test, are_refused_whole) {
    write("text", "banana");
    write("zeros", std::string("a\0b", 3));
    write("zeros.bwt", std::string("a\0$", 3));
    std::filesystem::create_directory("out.esa");
    expect_failure({"thresholds", "text", "-o", "out", "--samples"}, bad_input, "out.esa");
    expect_failure({"thresholds", "text", "-o", "out.esa/"}, bad_input, "is no prefix");
    expect_failure({"thresholds", "zeros", "-o", "x"}, bad_input, "bytes 1 to 255");
    expect_failure({"thresholds", "text", "--format", "uint16", "-o", "x"}, bad_input, "bytes 1 to 255");
    expect_failure({"thresholds", "--bwt", "zeros.bwt", "--terminator", "$", "-o", "x"}, bad_input, "bytes 1 to 255");
}

TEST_F(thresholds_test, a_bwt_too_long_for_the_disk_or_the_budget_is_refused_at_once) {
    if (std::filesystem::space(".").capacity > u64{1} << 40) GTEST_SKIP() << "this disk may hold it";
    write_two_runs(u64{1} << 43);
    for (const char* product : {"build", "lcp", "thresholds", "cst"})
        expect_failure({product, "--bwt", "huge.heads", "-o", "huge.out", "-m", "8G"}, io_failure, "needs at least");
    const ending saving = run({"build", "--bwt", "huge.heads", "-o", "x", "-m", "8G", "--checkpoint", "saved"});
    EXPECT_NE(saving.err.find("needs at least"), std::string::npos) << saving.err;
    write_two_runs(io::max_symbols);
    expect_failure({"thresholds", "--bwt", "huge.heads", "-o", "x", "-m", "63M"}, bad_usage, "--mem of 64M");
    expect_failure({"thresholds", "--bwt", "huge.heads", "-o", "x", "-m", "64M"}, io_failure, "needs at least");
    expect_failure({"thresholds", "--bwt", "huge.heads", "-o", "x", "--bytes", "5"}, bad_input, "--bytes 6");
    write_two_runs(io::max_symbols + 1);
    expect_failure({"build", "--bwt", "huge.heads", "-o", "x"}, bad_input, "limit of 2^44");
}

class repeats_test : public program_test {};

TEST_F(repeats_test, are_printed_as_ranges_or_as_bed) {
    write("text", "xGATTACAyGATTACAzTTACb");
    succeed({"build", "text", "-o", "plcp"});
    EXPECT_EQ(succeed({"repeats", "plcp", "--min-length", "4"}), "9\t16\n17\t21\n");
    EXPECT_EQ(succeed({"repeats", "-", "--min-length", "8"}, read("plcp")), "");
    write("strings.fa", ">a\nGATTACA\n>b\nCCTACA\n>c\nGATTACA\n");
    succeed({"build", "strings.fa", "--collection", "-o", "plcp", "--lengths", "lengths"});
    EXPECT_EQ(succeed({"repeats", "plcp", "--min-length", "4", "--lengths", "lengths"}), "1\t2\t6\n2\t0\t7\n");
}

TEST_F(repeats_test, need_a_length_and_a_linear_strings_plcp_file) {
    write("text", "abbab");
    succeed({"build", "text", "--circular", "-o", "plcp"});
    expect_failure({"repeats", "plcp"}, bad_usage, "--min-length");
    expect_failure({"repeats", "plcp", "--min-length", "2"}, bad_input, "circular");
    succeed({"lcp", "text", "-o", "lcp"});
    expect_failure({"repeats", "lcp", "--min-length", "2"}, bad_input, "no PLCP file");
}

}  // namespace
}  // namespace plcp_em::test
