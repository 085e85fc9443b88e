// The tree that `plcp-em cst` writes, as a user's sdsl program loads it.
#include <sdsl/suffix_trees.hpp>

#include "cli/oracle.hpp"
#include "cli/program.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

class tree : public program_test {
  protected:
    static void expect_tree_of(const std::string& text, words arguments, const std::string& input = "") {
        arguments.insert(arguments.begin(), {"cst", "-o", "tree"});
        succeed(arguments, input);
        sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>> cst;
        ASSERT_TRUE(sdsl::load_from_file(cst, "tree"));
        std::filesystem::remove("tree");

        const oracle expected = suffixes_of(text);
        const std::string bwt = raw_bwt_of(text, 0);
        ASSERT_EQ(cst.size(), bwt.size());
        for (u64 rank = 0; rank < cst.size(); ++rank) {
            ASSERT_EQ(cst.csa[rank], expected.sa[rank]);
            ASSERT_EQ(cst.csa.bwt[rank], static_cast<u8>(bwt[rank]));
            if (rank == 0) continue;
            ASSERT_EQ(cst.depth(cst.lca(cst.select_leaf(rank), cst.select_leaf(rank + 1))), expected.lcp[rank]);
        }
    }
};

TEST_F(tree, comes_from_a_text_or_a_bwt) {
    const std::string text = random_text(1000);
    write("text", text);
    succeed({"bwt", "text", "-o", "@bwt", "--isa", "isa", "--sdsl", PLCP_EM_PROGRAM_SDSL == 2 ? "3" : "2"});
    expect_tree_of(text, {"text"});
    expect_tree_of("", {"-"});
    expect_tree_of("AC\1ACG", {"-", "--format", "fasta"}, ">a\nac\n>b\nacg\n");
    expect_tree_of(text, {"--bwt", "@bwt", "--isa", "isa", "--text", "text"});
    expect_tree_of(text, {"--bwt", "@bwt", "--isa", "-"}, read("isa"));
    expect_tree_of(text, {"--bwt", "-"}, raw_bwt_of(text, '$') + "\n");
    EXPECT_EQ(snapshot().size(), 3U);
}

TEST_F(tree, refuses_what_an_sdsl_byte_tree_cannot_hold) {
    write("zero", "abc\0de"s);
    write("with_n", "TN$AG");
    write("no_cycle", "ba$");
    expect_failure({"cst", "zero", "-o", "out"}, bad_input, "zero: holds a zero byte at offset 3");
    expect_failure({"cst", "zero", "--format", "uint16", "-o", "out"}, bad_input, "integer");
    expect_failure({"cst", "--bwt", "with_n", "--order", "$ACGTN", "-o", "out"}, bad_input, "not sorted by byte");
    expect_failure({"cst", "--bwt", "no_cycle", "-o", "out"}, bad_input, "no_cycle: ");
    expect_failure({"cst", "zero", "--sdsl", PLCP_EM_PROGRAM_SDSL == 2 ? "3" : "2", "-o", "out"}, bad_usage,
                   "PLCP_EM_SDSL");
}

}  // namespace
}  // namespace plcp_em::test
