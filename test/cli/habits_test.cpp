// What people type from habit, and the many files that they bring.
#include <nlohmann/json.hpp>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/checks.hpp"

namespace plcp_em::test {
namespace {

class habits : public program_test {
  protected:
    const values banana{0, 3, 2, 1, 0, 0, 0};
};

TEST_F(habits, short_options_and_sizes_as_kubernetes_writes_them) {
    write("text", "banana");
    const auto said =
        nlohmann::json::parse(succeed({"build", "text", "-o", "out", "-m", "4Mi", "-t1", "-T", ".", "--json"}));
    EXPECT_EQ(said.at("ram_bytes"), 4 * mib);
    expect_failure({"build", "text", "-o", "out", "-T", "missing"}, io_failure, "missing");
    expect_failure({"build", "text", "-o", "out", "-m", "4i"}, bad_usage, "--mem: '4i'");
    expect_failure({"build", "text", "-o", "out", "-t", "x"}, bad_usage, "--threads: 'x'");
}

TEST_F(habits, every_access_gives_the_same_values) {
    const std::string text = random_text(100'000);
    write("text", text);
    const values expected = suffixes_of(text).plcp;
    for (const char* access : {"cached", "advised", "direct"})
        expect_built({"text", "--access", access, "-T", disk_dir().empty() ? "." : disk_dir()}, expected);
    EXPECT_NE(run({"build", "text", "-o", "out", "--access", "direct", "-m", "4M"}).err.find("direct access needs"),
              std::string::npos);
    expect_failure({"build", "text", "-o", "out", "--access", "mmap"}, bad_usage, "one of cached, advised, direct");
}

TEST_F(habits, scratch_in_ram_gets_a_warning_once_it_matters) {
    if (!io::is_in_ram("/dev/shm")) GTEST_SKIP() << "/dev/shm is no tmpfs here";
    write("text", "banana");
    expect_built({"text", "-T", "/dev/shm"}, banana);
    write("long.bwt", std::string(8 * mib, 'a') + '$');
    // Samples that are another text's end the job before its work.
    succeed({"bwt", "text", "-o", "bwt", "--isa", "isa"});
    const ending end = run({"build", "--bwt", "long.bwt", "--isa", "isa", "-o", "out", "-T", "/dev/shm"});
    EXPECT_NE(end.err.find("/dev/shm: lies in RAM"), std::string::npos) << end.err;
}

TEST_F(habits, a_list_names_the_files_of_a_text) {
    write("a", "ba");
    write("b c", "nan");
    write("d", "a");
    write("list",
          "\xef\xbb\xbf"
          "b c\r\n\r\n  \r\nd");
    expect_built({"a", "--files-from", "list"}, banana);
    expect_built({"--files-from", "-"}, banana, "", "a\nb c\nd\n\n");
    succeed({"bwt", "--files-from", "-", "-o", "bwt"}, "a\rb c\rd\r");
    expect_built({"--bwt", "bwt", "--text", "a", "--files-from", "list"}, banana);
    write("blank", "\r\n");
    write("wide", std::string("a\0\n\0", 4));
    expect_failure({"build", "--files-from", "blank", "-o", "out"}, bad_input, "blank: lists no file");
    expect_failure({"build", "--files-from", "wide", "-o", "out"}, bad_input, "wide: is no list of paths");
    expect_failure({"build", "--files-from", "missing", "-o", "out"}, bad_input, "missing: cannot open the list");
    expect_failure({"build", "--files-from", "list", "-o", "list"}, bad_input, "also the list");
    expect_failure({"build", "--files-from", "list", "-o", "d"}, bad_input, "also the input");
}

TEST_F(habits, many_files_keep_their_order_among_the_options) {
    const std::string text = random_text(600);
    words arguments{"build", "--json"}, paths;
    for (size_t i = 0; i < text.size(); ++i) {
        write(paths.emplace_back("f" + std::to_string(i)), text.substr(i, 1));
        arguments.push_back(paths.back());
        if (i == 8 || i == 100) arguments.insert(arguments.end(), {i == 8 ? "-o" : "-m", i == 8 ? "out" : "1M"});
    }
    const auto said = nlohmann::json::parse(succeed(arguments)).at("inputs").at("text");
    EXPECT_EQ(dump("out"), suffixes_of(text).plcp);
    EXPECT_EQ(said.at("paths"), paths);
    EXPECT_EQ(said.at("length"), text.size());
    paths.insert(paths.begin(), {"verify", "out"});
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "read   and 590 more files\n", run(paths).err);
}

TEST_F(habits, a_warning_for_each_of_many_files_is_cut_short) {
    words arguments{"build", "--json", "-o", "out"};
    for (int i = 0; i < 150; ++i) write(arguments.emplace_back(std::to_string(i)), "{\"a\": 1}\n");
    const words warnings = nlohmann::json::parse(succeed(arguments)).at("warnings");
    EXPECT_EQ(warnings.size(), 101U);
    EXPECT_EQ(warnings.back(), "further warnings are left out");
}

#ifndef __SANITIZE_ADDRESS__  // which takes far more RAM
TEST_F(habits, twenty_thousand_files_keep_the_promise_on_ram) {
    words arguments{"build", "--json", "-o", "out", "-m", "1M"};
    for (int i = 0; i < 20'000; ++i)
        write(arguments.emplace_back("genome-" + std::to_string(i) + ".fasta"), ">\nGATTACA\n");
    EXPECT_LE(nlohmann::json::parse(succeed(arguments)).at("peak_rss_bytes"), 9 * mib);
}
#endif

using slips = program_test;

TEST_F(slips, the_summary_says_that_matches_may_cross_joined_records) {
    write("two.fa", ">a\nGATTACA\n>b\nGATTACA\n");
    write("one.fa", ">a\nGATTACA\n");
    const std::string note = "matches may cross records; --collection";
    EXPECT_NE(run({"build", "two.fa", "-o", "x"}).err.find(note), std::string::npos);
    EXPECT_NE(succeed({"build", "one.fa", "one.fa", "-o", "x", "--json"}).find(note), std::string::npos);
    EXPECT_EQ(run({"build", "one.fa", "-o", "x"}).err.find(note), std::string::npos);
    EXPECT_EQ(run({"build", "two.fa", "-o", "x", "--collection"}).err.find(note), std::string::npos);
}

TEST_F(slips, text_before_the_first_record_is_told_from_a_missing_header) {
    write("title.fa", "My genomes\n>a\nACGT\n");
    write("title.fq", "My reads\n@a\nA\n+\nI\n");
    write("bare.fa", "ACGT\nACGT\n");
    expect_failure({"build", "title.fa", "-o", "x"}, bad_input, "text stands before the first '>'");
    expect_failure({"build", "title.fq", "-o", "x"}, bad_input, "text stands before the first '@'");
    expect_failure({"build", "bare.fa", "-o", "x"}, bad_input, "header line");
}

TEST_F(slips, blanks_behind_a_listed_path_count_only_if_a_file_has_them) {
    write("a", "ban");
    write("b", "xxx");
    write("b ", "ana");
    write("list", "a \t\r\nb \n");
    expect_built({"--files-from", "list"}, suffixes_of("banana").plcp);
}

TEST_F(slips, a_refused_bwt_of_lines_blames_its_line_ends) {
    const std::string bwt = raw_bwt_of("banana", '\n'), cr = raw_bwt_of("banana", '\r');
    write("added", bwt + "\n");
    write("changed", cr);
    expect_failure({"build", "--bwt", "added", "--terminator", "10", "-o", "x"}, bad_input,
                   "an editor has added line ends");
    expect_failure({"build", "--bwt", "changed", "--collection", "-o", "x"}, bad_input, "line ends were changed");
}

}  // namespace
}  // namespace plcp_em::test
