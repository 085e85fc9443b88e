// Outputs go where people expect them. Every link here is the test's own, and so is what it leads to.
#include <sys/stat.h>
#include <unistd.h>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

namespace fs = std::filesystem;

class outputs_test : public program_test {
  protected:
    outputs_test() { write("text", "banana"); }

    const values banana{0, 3, 2, 1, 0, 0, 0};
};

TEST_F(outputs_test, a_link_is_followed_and_stays) {
    fs::create_directory("dir");
    write("dir/stale", "an earlier result");
    fs::create_symlink("stale", "dir/inner");
    fs::create_symlink("dir/inner", "outer");
    fs::create_symlink("dir/new", "dangling");
    for (const auto& [link, target] : {std::pair{"outer", "dir/stale"}, {"dangling", "dir/new"}}) {
        succeed({"build", "text", "-o", link});
        EXPECT_TRUE(fs::is_symlink(link));
        EXPECT_EQ(dump(target), banana);
    }
    EXPECT_TRUE(fs::is_symlink("dir/inner"));
    fs::create_symlink("text", "to_input");
    expect_failure({"build", "text", "-o", "to_input"}, bad_input, "also the input");
    fs::create_symlink("unborn", "twin");
    expect_failure({"bwt", "text", "-o", "unborn", "--isa", "twin"}, bad_input, "both outputs");
}

TEST_F(outputs_test, what_is_no_regular_file_is_refused_at_once) {
    ASSERT_EQ(::mkfifo("pipe", 0600), 0);
    fs::create_symlink("pipe", "to_pipe");
    fs::create_symlink("/proc/self/fd/1", "to_stdout");
    for (const char* link : {"to_pipe", "to_stdout"}) {
        // The input is missing too, and is not even looked at.
        const ending end = run({"build", "missing", "-o", link});
        EXPECT_EQ(end.code, bad_input);
        EXPECT_NE(end.err.find(link + std::string(": the output path")), std::string::npos) << end.err;
        EXPECT_TRUE(fs::is_symlink(link) && end.out.empty());
    }
    EXPECT_TRUE(fs::is_fifo("pipe"));
}

TEST_F(outputs_test, a_genome_that_the_shell_has_put_behind_o_is_not_replaced) {
    for (const auto& [name, contents] : {std::pair<std::string, std::string>{"a.fa", ">a\nACGT\n"},
                                         {"b.FASTQ", "\r\n@a\nA\n+\nI\n"},
                                         {"c.fna.gz", gzip(">a\nACGT\n")}}) {
        write(name, contents);
        expect_failure({"build", "-o", name, "text"}, bad_input, name + ": the output path is a FAST");
        expect_failure({"bwt", "-o", "out", "--isa", name, "text"}, bad_input, "which is not replaced");
    }
    write("eight", "bananas");  // its BWT's first byte is '@', the count of its bits
    write("notes", ">quoted\n");
    for (const char* name : {"result.fa", "result.fa", "notes"}) succeed({"bwt", "-o", name, "eight"});
    EXPECT_EQ(read("notes"), read("result.fa"));
}

TEST_F(outputs_test, a_name_does_not_compress) {
    EXPECT_NE(run({"build", "text", "-o", "x.gz", "-q"}).err.find("warning: x.gz: is named as a compressed file"),
              std::string::npos);
    EXPECT_EQ(dump("x.gz"), banana);
}

TEST_F(outputs_test, a_name_does_not_make_a_numpy_file) {
    EXPECT_NE(run({"build", "text", "-o", "x.npy", "-q"}).err.find("warning: x.npy: is named as NumPy's"),
              std::string::npos);
    EXPECT_EQ(dump("x.npy"), banana);
}

TEST_F(outputs_test, dump_prints_every_array_and_names_a_header_that_is_taken_for_values) {
    const std::string text = random_text(400);
    const oracle sorted = suffixes_of(text);
    values samples;
    for (size_t position = 0; position <= text.size(); position += 32) samples.push_back(sorted.isa[position]);
    write("long", text);
    for (const char* generation : {"2", "3"}) {
        succeed({"bwt", "long", "-o", "bwt", "--isa", "isa", "--sdsl", generation});
        succeed({"build", "long", "-o", "plcp", "--sdsl", generation});
        succeed({"lcp", "long", "-o", "lcp", "--sdsl", generation});
        EXPECT_EQ(dump("isa"), samples);
        EXPECT_EQ(dump("bwt").size(), text.size() + 1);
        for (const auto& [file, kind] :
             {std::pair{"plcp", "a PLCP file"}, {"lcp", "an sdsl int_vector"}, {"isa", "ISA samples"}})
            EXPECT_NE(run({"dump", file, "--bytes", "1"}).err.find(kind), std::string::npos) << file;
    }
    succeed({"lcp", "long", "-o", "raw", "--bytes", "8"});
    EXPECT_EQ(run({"dump", "raw", "--bytes", "8"}).err, "");
}

TEST_F(outputs_test, a_replaced_file_keeps_its_mode) {
    for (const fs::perms mode : {fs::perms(0600), fs::perms(0664), fs::perms(0400)}) {
        fs::remove("bwt");
        write("bwt", "an earlier result");
        fs::permissions("bwt", mode);
        succeed({"bwt", "text", "-o", "bwt"});
        EXPECT_EQ(fs::status("bwt").permissions(), mode);
        EXPECT_EQ(build({"--bwt", "bwt"}), banana);
    }
    EXPECT_EQ(run({"bwt", "text", "-o", "new"}, "", [] { ::umask(027); }).code, 0);
    EXPECT_EQ(fs::status("new").permissions(), fs::perms(0640));
}

TEST_F(outputs_test, a_path_that_cannot_be_renamed_onto_fails_before_the_work) {
    expect_failure({"build", "missing", "-o", std::string(300, 'x')}, io_failure, "File name too long");
    expect_failure({"build", "missing", "-o", "new/"}, bad_input, "is a directory");
    if (::geteuid() != 0) return;  // only root can act as two users
    write("roots", "an earlier result");
    fs::permissions(".", fs::perms(01777));
    expect_failure({"build", "missing", "-o", "roots"}, io_failure, "sticky folder", give_up_root);
}

}  // namespace
}  // namespace plcp_em::test
