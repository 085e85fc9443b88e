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
    /// Small numbers are the frequent ones, as in a real vocabulary.
    static values tokens_below(u64 vocabulary, size_t count) {
        std::mt19937_64 random(vocabulary);
        values tokens(count);
        for (u64& token : tokens) token = 3 + (random() % (vocabulary - 3) >> random() % 12);
        return tokens;
    }
    static std::string warnings_of(words arguments) {
        arguments.insert(arguments.begin(), {"build", "-o", "built", "-q"});
        const ending end = run(arguments);
        EXPECT_EQ(end.code, 0) << end.err;
        return end.err;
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
                 documents_of({1, 2, 9, 1, 9, 0, 2, 9, 1, 2}, 9).plcp, "a: does not end in the separator 9");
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

TEST_F(tokens_test, any_wrong_width_gets_a_warning_that_names_the_right_one) {
    for (const auto& [width, vocabulary] :
         {std::pair{16U, 32000U}, {16U, 50257U}, {32U, 50257U}, {32U, 200000U}, {64U, 50257U}}) {
        write("t", pack(tokens_below(vocabulary, 400), width));
        const std::string right = "uint" + std::to_string(width);
        for (const std::string format : {"uint16", "uint32", "uint64", "raw"}) {
            const std::string said = warnings_of({"t", "--format", format});
            EXPECT_EQ(said.empty(), format == right || format == "raw") << format << " for " << right << ": " << said;
            EXPECT_TRUE(said.empty() || said.find("--format " + right) != std::string::npos) << said;
        }
        expect_built({"t"}, suffixes_of(read("t")).plcp, "--format " + right);
    }
}

TEST_F(tokens_test, the_separator_tells_a_width_that_the_tokens_do_not) {
    std::mt19937_64 random(1);
    values tokens(400);
    for (size_t i = 0; i < tokens.size(); ++i) tokens[i] = i % 100 == 99 ? 2 : random() % 65536;
    write("t", pack(tokens, 16));
    EXPECT_NE(warnings_of({"t", "--collection", "--separator", "2"}).find("--format uint16"), std::string::npos);
    EXPECT_EQ(warnings_of({"t"}), "");
}

TEST_F(tokens_test, texts_and_binaries_are_not_taken_for_tokens) {
    write("text", random_text(4000, "etaoin shrdlu\n"));
    write("documents", random_text(4000, std::string("etaoin shrdlu\0", 14)));
    write("program", read(PLCP_EM_PROGRAM).substr(0, 100000));
    for (const char* file : {"text", "documents", "program"}) EXPECT_EQ(warnings_of({file}), "");
}

TEST_F(tokens_test, each_row_of_an_array_is_a_string) {
    write("rows.npy", npy_file("'<i4'", "(2, 3)", pack({5, 0, 7, 5, 0, 9}, 32)));
    write("more.npy", npy_file("'<i4'", "(1, 2)", pack({0, 7}, 32)));
    write("flat.npy", npy_file("'<i4'", "(2,)", pack({0, 7}, 32)));
    expect_built({"rows.npy", "--collection"}, documents_of({5, 0, 7, 99, 5, 0, 9}, 99).plcp);
    expect_built({"rows.npy", "more.npy", "--collection"}, documents_of({5, 0, 7, 99, 5, 0, 9, 99, 0, 7}, 99).plcp);
    expect_failure({"build", "rows.npy", "-o", "x"}, bad_input, "for a string in each row, give --collection");
    expect_failure({"build", "rows.npy", "-o", "x", "--collection", "--separator", "7"}, bad_input, "no --separator");
    expect_failure({"build", "rows.npy", "flat.npy", "-o", "x", "--collection"}, bad_input, "only some have rows");
}

TEST_F(tokens_test, rows_of_bytes_may_hold_every_value_and_cross_buffers) {
    std::mt19937_64 random(1);
    values tokens(u64{101} * 997), ended;
    for (size_t i = 0; i < tokens.size(); ++i) {
        ended.push_back(tokens[i] = random() % 256);
        if (i % 997 == 996) ended.push_back(256);
    }
    write("rows.npy", npy_file("'|u1'", "(101, 997)", pack(tokens, 8)));
    expect_built({"rows.npy", "--collection", "-m", "1M"}, documents_of(ended, 256).plcp);
}

TEST_F(tokens_test, only_a_shard_that_shifts_others_is_named) {
    write("ended", pack({1, 2, 9}, 16));
    write("open", pack({1, 2}, 16));
    const values plcp = documents_of({1, 2, 9, 1, 2, 9}, 9).plcp;
    expect_built({"ended", "open", "--format", "uint16", "--collection", "--separator", "9"}, plcp);
    expect_built({"open", "ended", "--format", "uint16", "--collection", "--separator", "9"}, plcp,
                 "open: does not end in the separator 9");
}

TEST_F(tokens_test, tokens_that_start_like_a_compression_can_be_read) {
    for (const values& tokens :
         {values{0x8b1f, 8, 0x8b1f, 8}, values{0xb528, 0xfd2f, 5, 5}, values{0x4b50, 0x0403, 1}}) {
        write("t", pack(tokens, 16));
        expect_failure({"build", "t", "-o", "x", "--format", "uint16"}, bad_input, "--no-unpack");
        expect_built({"t", "--format", "uint16", "--no-unpack"}, suffixes_of(tokens).plcp);
    }
}

}  // namespace
}  // namespace plcp_em::test
