// Token files of language models: a separator of the user's choice, with 0 as a token like any other.
#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/collection_oracle.hpp"
#include "support/memory_file.hpp"

namespace plcp_em::test {
namespace {

class tokens_test : public program_test {
  protected:
    static collection_oracle documents_of(values tokens, u64 separator) {
        if (tokens.back() != separator) tokens.push_back(separator);
        for (u64& token : tokens) token = token == separator ? 0 : token + 1;
        return collection_oracle(tokens);
    }
};

TEST_F(tokens_test, a_separator_ends_each_document) {
    write("tokens.bin", pack({11, 0, 13, 50256, 11, 0, 13, 50256}, 16));
    expect_built({"tokens.bin", "--format", "uint16", "--collection", "--separator", "50256"},
                 {0, 0, 0, 0, 3, 2, 1, 0});
}

TEST_F(tokens_test, any_separator_of_any_width_gives_the_oracles_arrays) {
    std::mt19937_64 random(1);
    for (const unsigned width : {8U, 16U, 32U, 64U}) {
        for (const u64 separator : {u64{0}, u64{2}, low_mask(width)}) {
            const values choices{random() % 2, 1, 3, low_mask(width) - 1, separator};
            values tokens(200);
            for (u64& token : tokens) token = choices[random() % choices.size()];
            const collection_oracle documents = documents_of(tokens, separator);
            write("t.npy", npy_file("'<u" + std::to_string(width / 8) + "'", "(200,)", pack(tokens, width)));
            const std::string number = std::to_string(separator);
            expect_built({"t.npy", "--collection", "--separator", number}, documents.plcp);
            succeed({"bwt", "t.npy", "--collection", "--separator", number, "-o", "bwt"});
            expect_built({"--bwt", "bwt", "--text", "t.npy", "--collection", "--separator", number}, documents.plcp);
        }
    }
}

TEST_F(tokens_test, a_zero_in_one_file_shifts_the_tokens_of_all) {
    write("a", pack({1, 2, 9, 1}, 16));
    write("b", pack({0, 2, 9, 1, 2}, 16));
    expect_built({"a", "b", "--format", "uint16", "--collection", "--separator", "9"},
                 documents_of({1, 2, 9, 1, 9, 0, 2, 9, 1, 2}, 9).plcp);
}

TEST_F(tokens_test, bytes_keep_their_values_unless_one_is_zero) {
    write("text", "ba\tb|ab|");
    succeed({"bwt", "text", "--collection", "--separator", "|", "--plain", "-o", "bwt"});
    EXPECT_EQ(read("bwt"), "bbab$\ta$");
}

TEST_F(tokens_test, a_separator_that_is_absent_or_out_of_place_is_named) {
    write("t", pack({5, 6, 5}, 16));
    write("t.fa", ">a\nAC\n");
    const values one_string = documents_of({5, 6, 5}, 0).plcp;
    expect_built({"t", "--format", "uint16", "--collection"}, one_string, "no separator 0");
    expect_built({"t", "--format", "uint16", "--collection", "--separator", "7"}, one_string, "no separator 7");
    expect_failure({"build", "t", "-o", "x", "--format", "uint16", "--separator", "6"}, bad_input, "give --collection");
    expect_failure({"build", "t", "-o", "x", "--collection", "--separator", "50256"}, bad_input, "8 bits cannot be");
    expect_failure({"build", "t.fa", "-o", "x", "--collection", "--separator", "65"}, bad_input, "needs no separator");
    expect_failure({"build", "--bwt", "t", "-o", "x", "--separator", "6"}, bad_usage, "--terminator");
    write("wide", pack({0, ~u64{0}, 1}, 64));
    expect_failure({"build", "wide", "-o", "x", "--format", "uint64", "--collection", "--separator", "1"}, bad_input,
                   "2^64 - 1");
}

}  // namespace
}  // namespace plcp_em::test
