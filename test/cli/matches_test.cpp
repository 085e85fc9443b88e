// `sa`, `matches`, and the outputs that other tools read.
#include <nlohmann/json.hpp>

#include "cli/program.hpp"
#include "support/memory_file.hpp"

namespace plcp_em::test {
namespace {

using numbers = std::vector<u64>;

class answers : public program_test {
  protected:
    answers() {
        write("text", "abracadabra");
        write("four.fa", ">one first\nGATTACA\n>two\tsecond\r\nTACA\n>\nGATTACA\n> four\nA\n");
    }
    static numbers made_by(words arguments) {
        arguments.insert(arguments.end(), {"-o", "out"});
        succeed(arguments);
        return dump("out");
    }

    const numbers text_sa{11, 10, 7, 0, 3, 5, 8, 1, 4, 6, 9, 2}, text_lcp{0, 0, 1, 4, 1, 1, 0, 3, 0, 0, 0, 2};
};

TEST_F(answers, sa_writes_each_form) {
    EXPECT_EQ(made_by({"sa", "text"}), text_sa);
    EXPECT_EQ(made_by({"sa", "four.fa", "--collection"}),
              (numbers{7, 12, 20, 22, 6, 11, 19, 21, 4, 9, 17, 1, 14, 5, 10, 18, 0, 13, 3, 8, 16, 2, 15}));
    succeed({"sa", "text", "-o", "raw", "--bytes", "5", "--drop-terminator"});
    EXPECT_EQ(read("raw"), pack({text_sa.begin() + 1, text_sa.end()}, 40));
    EXPECT_EQ(run({"sa", "text", "-o", "x.npy", "-q"}).err, "");
    EXPECT_EQ(read("x.npy"), npy_file("'<u4'", "(12,)", pack(text_sa, 32)));
    EXPECT_EQ(dump("x.npy"), text_sa);
    expect_failure({"sa", "text", "-o", "y.npy", "--bytes", "5"}, bad_input,
                   "y.npy: a value cannot have 5 bytes; give 1, 2, 4 or 8");
    write("long", std::string(256, 'a'));
    expect_failure({"sa", "long", "-o", "y", "--bytes", "1"}, bad_input,
                   "long: its last position, 256, overflows 1-byte integers; use --bytes 2");
    expect_failure({"lcp", "long", "-o", "y", "--bytes", "1", "--sa", "z"}, bad_input, "use --sa-bytes 2");
    expect_failure({"sa", "text", "-o", "y", "--circular"}, bad_input,
                   "text: a suffix array is not built for a circular");
}

TEST_F(answers, lcp_writes_the_suffix_array_too) {
    const auto report = nlohmann::json::parse(
        succeed({"lcp", "text", "-o", "lcp.npy", "--bytes", "1", "--sa", "sa", "--sa-bytes", "5", "--json"}));
    EXPECT_EQ(read("lcp.npy"), npy_file("'|u1'", "(12,)", pack(text_lcp, 8)).replace(21, 1, "<"));
    EXPECT_EQ(read("sa"), pack(text_sa, 40));
    EXPECT_EQ(report["outputs"]["lcp"]["format"], "npy");
    EXPECT_EQ(report["outputs"]["sa"]["path"], "sa");
    EXPECT_EQ(made_by({"lcp", "text", "--sa", "sa"}), text_lcp);
    EXPECT_EQ(dump("sa"), text_sa);
    expect_failure({"lcp", "text", "-o", "x", "--sa", "x"}, bad_input, "both outputs");
}

TEST_F(answers, matches_gives_the_values_of_the_manual) {
    EXPECT_EQ(made_by({"matches", "text", "--with", "any"}), (numbers{4, 3, 2, 1, 0, 1, 0, 4, 3, 2, 1, 0}));
    EXPECT_EQ(made_by({"matches", "text", "--with", "earlier"}), (numbers{0, 0, 0, 1, 0, 1, 0, 4, 3, 2, 1, 0}));
    EXPECT_EQ(made_by({"matches", "text", "--with", "earlier", "--min-length", "3"}),
              (numbers{0, 0, 0, 0, 0, 0, 0, 4, 3, 2, 1, 0}));
    EXPECT_EQ(made_by({"matches", "four.fa", "--collection", "--with", "earlier"}),
              (numbers{0, 0, 0, 1, 1, 0, 1, 0, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0, 1, 0}));
    write("one", "cada");
    write("two", "bra");
    EXPECT_EQ(made_by({"matches", "--reference", "one", "--reference", "two", "text"}),
              (numbers{1, 3, 2, 1, 4, 3, 2, 1, 3, 2, 1, 0}));
    const auto report =
        nlohmann::json::parse(succeed({"matches", "text", "--reference", "-", "-o", "out", "--json"}, "a"));
    EXPECT_EQ(report["inputs"]["text"]["paths"], (words{"text", "-"}));
    EXPECT_EQ(report["outputs"]["matches"]["path"], "out");
}

TEST_F(answers, some_strings_of_a_bwt_are_the_reference) {
    succeed({"bwt", "four.fa", "--collection", "-o", "bwt"});
    const words job{"matches", "--bwt", "bwt", "--collection", "--lengths", "lengths", "--reference-strings"};
    const auto with = [&](const words& more) {
        words all = job;
        all.insert(all.end(), more.begin(), more.end());
        return all;
    };
    EXPECT_EQ(made_by(with({"1:2"})), (numbers{0, 1, 1, 4, 3, 2, 1, 0, 0, 1, 1, 4, 3, 2, 1, 0, 1, 0}));
    EXPECT_EQ(dump("lengths"), (numbers{7, 7, 1}));
    for (const char* range : {":", "2:2", "1:5"})
        expect_failure(with({range, "-o", "x"}), bad_input, "bwt: its strings are 0:4");
    expect_failure({"matches", "text", "--reference-strings", "1:", "-o", "x"}, bad_input, "give --collection");
    expect_failure({"matches", "--bwt", "bwt", "--reference", "text", "-o", "x"}, bad_input, "--reference-strings");
}

TEST_F(answers, matches_says_what_would_mislead) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "give --collection",
                        run({"matches", "four.fa", "--with", "any", "-o", "x", "-q"}).err);
    write("one.fa", ">a\nGATT\n");
    EXPECT_EQ(run({"matches", "one.fa", "--reference", "one.fa", "-o", "x", "-q"}).err, "");
    expect_failure({"matches", "text", "--with", "any", "--circular", "-o", "y"}, bad_input,
                   "text: match lengths are not built for a circular string");
    expect_failure({"matches", "text", "-o", "y"}, bad_usage, "--with");
    expect_failure({"matches", "text", "--with", "any", "--reference", "text", "-o", "y"}, bad_usage, "--with");
    expect_failure({"matches", "text", "--reference", "x", "-o", "x"}, bad_input, "also the input");
    expect_failure({"matches", "one.fa", "--reference", "one.fa", "four.fa", "-o", "y"}, bad_usage,
                   "repeat it for each");
    write("rna", "UUU");
    write("reference", "AAAC");
    EXPECT_EQ(made_by({"matches", "rna", "--reference", "reference", "--both-strands"}), (numbers{3, 2, 1, 0}));
    write("words", "one two");
    expect_failure({"matches", "words", "--with", "any", "--both-strands", "-o", "y"}, bad_input, "has no complement");
}

TEST_F(answers, repeats_prints_names) {
    succeed({"matches", "four.fa", "--collection", "--with", "any", "-o", "any", "--lengths", "lengths", "--names",
             "names"});
    EXPECT_EQ(read("names"), "one\ntwo\n2\nfour\n");
    words print{"repeats", "any", "--min-length", "4", "--lengths", "lengths", "--names", "names"};
    EXPECT_EQ(succeed(print), "one\t0\t7\ntwo\t0\t4\n2\t0\t7\n");
    print.emplace_back("--starts");
    EXPECT_EQ(succeed(print), "one\t0\t4\ntwo\t0\t1\n2\t0\t4\n");
    write("names", "one\t7\r\ntwo\n");
    expect_failure(print, bad_input, "names: has 2 names for 4 strings");

    write("r.fq", "@r/1 x\nAC\n+r/1\nII\n");
    succeed({"build", "r.fq", "--collection", "--both-strands", "-o", "x", "--names", "names"});
    EXPECT_EQ(read("names"), "r/1\nr/1_rc\n");
    succeed(
        {"matches", "r.fq", "--collection", "--both-strands", "--reference", "four.fa", "-o", "x", "--names", "names"});
    EXPECT_EQ(read("names"), "r/1\n");
    expect_failure({"sa", "text", "--collection", "-o", "x", "--names", "y"}, bad_input, "text: is not read as FASTA");
    expect_failure({"sa", "four.fa", "-o", "x", "--names", "y"}, bad_input, "give --collection");
}

TEST_F(answers, dump_converts) {
    succeed({"sa", "text", "-o", "sa"});
    succeed({"dump", "sa", "-o", "eight"});
    EXPECT_EQ(read("eight"), pack(text_sa, 64));
    EXPECT_EQ(run({"dump", "sa", "-o", "five", "--bytes", "5"}).err, "");
    EXPECT_EQ(read("five"), pack(text_sa, 40));
    succeed({"dump", "five", "--bytes", "5", "-o", "x.npy", "--range", "1:3"});
    EXPECT_EQ(read("x.npy"), npy_file("'<u4'", "(2,)", pack({10, 7}, 32)));
    write("like_plcp", pack({3, 2, 2, 0}, 64));
    EXPECT_EQ(run({"dump", "like_plcp", "--bytes", "8", "-o", "x.npy"}).err, "");
    EXPECT_EQ(dump("x.npy"), (numbers{3, 2, 2, 0}));
    write("long", std::string(5000, 'a'));
    succeed({"build", "long", "-o", "plcp"});
    succeed({"dump", "plcp", "-o", "x.npy", "--bytes", "2"});
    EXPECT_EQ(read("x.npy"), npy_file("'<u2'", "(5001,)", pack(dump("plcp"), 16)));
    expect_failure({"dump", "plcp", "-o", "y", "--bytes", "1"}, bad_input, "plcp: its largest value, 4999, overflows");
    expect_failure({"dump", "plcp", "-o", "plcp"}, bad_input, "also the input");
    expect_failure({"dump", "sa", "-o", "y", "--range", ":13"}, bad_usage, "--range reaches past");
}

}  // namespace
}  // namespace plcp_em::test
