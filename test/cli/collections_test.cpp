// Collections from sequences, and from the files of other tools.
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/collection_oracle.hpp"
#include "support/memory_file.hpp"
#include "support/packers.hpp"
#include "support/run_files.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

const std::string tools = TOOL_FILES "/";

std::string replaced(std::string text, char from, char to) {
    std::replace(text.begin(), text.end(), from, to);
    return text;
}

/// A '$' ends each string.
collection_oracle oracle_of(const std::string& strings) {
    return collection_oracle(symbols_of(replaced(strings, '$', 0)));
}

words operator+(words front, const words& back) {
    front.insert(front.end(), back.begin(), back.end());
    return front;
}

class collections : public program_test {
  protected:
    /// Expects each product, and a warning with `warning` in it, or none if that is empty.
    static void expect_arrays(const words& input, const collection_oracle& strings, const std::string& warning = "") {
        SCOPED_TRACE(testing::PrintToString(input));
        const ending end = run(words{"lcp", "-o", "lcp", "--bytes", "2", "--da", "da", "--json"} + input);
        ASSERT_EQ(end.code, 0) << end.err;
        EXPECT_EQ(nlohmann::json::parse(end.out).at("strings"), strings.lengths.size());
        EXPECT_TRUE(warning.empty() ? end.err.empty() : end.err.find(warning) != std::string::npos) << end.err;
        EXPECT_TRUE(read("lcp") == pack(strings.lcp, 16) && read("da") == pack(strings.da, 32));
        succeed(words{"build", "-o", "plcp", "--lengths", "lengths"} + input);
        EXPECT_EQ(dump("plcp"), strings.plcp);
        EXPECT_EQ(dump("lengths"), strings.lengths);
        succeed(words{"verify", "plcp"} + input);
    }

    static std::string reads() {
        std::istringstream in(read(tools + "reads.fa"));
        std::string all;
        for (std::string line; std::getline(in, line);) all += line[0] == '>' ? "" : line + "$";
        return all;
    }

    const collection_oracle tiny = oracle_of("GATTACA$TACA$GATTACA$A$");
};

TEST_F(collections, the_parsed_copy_is_gone_before_the_sort) {
    std::mt19937_64 random(1);
    std::string file;
    while (file.size() < mib) file += file.size() % 1000 == 0 ? "\n>read\n" : std::string(1, "ACGT"[random() % 4]);
    write("reads.fa", file);
    const ending end = run({"build", "reads.fa", "--collection", "-o", "plcp", "--json"});
    const nlohmann::json facts = nlohmann::json::parse(end.out);
    EXPECT_LT(facts.at("peak_disk_bytes").get<u64>(), facts.at("n").get<u64>() / 10 * 23);
    EXPECT_GE(facts.at("phases").at(0).at("waiting_seconds").get<double>(), 0);
}

TEST_F(collections, rna_pairs_a_with_u_record_by_record) {
    write("x.fa", ">rna\nAACU\n>dna\nAACT\n>both\nAUT\n>neither\nAAC\n>codes\nRYKMSWBDHVN-\n");
    expect_arrays({"x.fa", "--collection", "--both-strands"},
                  oracle_of("AACU$AGUU$AACT$AGTT$AUT$AAT$AAC$GTT$RYKMSWBDHVN-$-NBDHVWSKMRY$"));
    // Only the front of a record that is longer than any buffer tells what it is.
    const std::string front = "uAa", rest(70'000, 'C');
    write("x.fa", ">\n" + front + rest);
    succeed({"bwt", "x.fa", "--collection", "--both-strands", "--keep-case", "--plain", "-o", "both"});
    write("lines", front + rest + "\n" + std::string(rest.size(), 'G') + "uUa\n");
    succeed({"bwt", "lines", "--collection", "--format", "lines", "--plain", "-o", "expected"});
    EXPECT_TRUE(read("both") == read("expected"));
}

TEST_F(collections, files_of_lines_get_one_warning_and_so_do_blank_lines_at_the_end) {
    write("a", "banana\nbandana\n");
    write("b", "cabana\n");
    write("c", "banana\r\n\r\n\r\n");
    expect_built({"a", "b", "--collection"}, oracle_of("banana\nbandana\n$cabana\n$").plcp, "--format lines");
    expect_built({"c", "--collection", "--format", "lines"}, oracle_of("banana$$$").plcp, "ends in 2 blank lines");
}

TEST_F(collections, newline_terminators_may_be_saved_with_crlf) {
    write("bwt", "AAAACCC\r\nTTTGGAAA\r\n\r\nT\r\nTAA");
    expect_arrays({"--bwt", "bwt", "--collection"}, tiny);
    expect_arrays({"--bwt", "bwt", "--collection", "--terminator", "10"}, tiny);
    // These strings end in CRs of their own.
    write("bwt", "\r\rAC\n\n");
    expect_arrays({"--bwt", "bwt", "--collection", "--terminator", "10"}, oracle_of("A\r$C\r$"));
}

TEST_F(collections, an_fmd_takes_the_fasta_that_ropebwt_has_read) {
    const std::string letters = "$ACGTN";
    const auto write_fmd = [&](const words& options) {
        succeed(words{"bwt", "plain.fa", "--collection", "--plain", "-o", "letters"} + options);
        values codes;
        for (const char letter : read("letters")) codes.push_back(letters.find(letter));
        write("index.fmd", fmd_file(codes));
    };
    write("plain.fa", ">a\nGATNACA\n>b\nTACN\n>c\nNT\n>d\nTNNN\n");
    write("iupac.fa", ">a\nGATRACA\n>b\ntacy\n>c\nNT\n>d\nTUXw\n");
    for (const words& strands : {words{}, {"--both-strands"}}) {
        write_fmd(words{"--order", "ACGTN"} + strands);
        const values expected = build({"--bwt", "index.fmd"});
        expect_built(words{"--bwt", "index.fmd", "--text", "iupac.fa"} + strands, expected);
        expect_built({"--bwt", "index.fmd", "--text", "iupac.fa", "--keep-case"}, expected);
    }
    write_fmd({});
    expect_failure({"build", "--bwt", "index.fmd", "--text", "iupac.fa", "-o", "out"}, bad_input, "--order ACGNT");
    expect_built({"--bwt", "index.fmd", "--text", "iupac.fa", "--order", "ACGNT"},
                 oracle_of("GATNACA$TACN$NT$TNNN$").plcp);
}

TEST_F(collections, come_from_records_lines_and_zeros_with_empty_strings_kept) {
    const collection_oracle strings = oracle_of("$GATTACA$$TACA$$");
    write("x.fa", ">a\n>b\nGATT\naca\n>c\n\n");
    write("y.fq", "@d\nTACA\n+\nIIII\n@e\n\n+\n\n");
    expect_arrays({"--collection", "x.fa", "y.fq"}, strings);
    for (const std::string lines :
         {"\nGATTACA\n\nTACA\n\n", "\xef\xbb\xbf\r\nGATTACA\r\n\r\nTACA\r\n\r\n", "\rGATTACA\r\rTACA\r\r"}) {
        write("lines", packers().begin()->second(lines));
        expect_arrays({"--collection", "lines", "--format", "lines"}, strings, "ends in 1 blank line");
    }
    write("raw", "\0GATTACA\0\0TACA"s);
    write("empty", "");
    expect_arrays({"--collection", "raw", "empty"}, strings, "raw: does not end in the separator 0");
    write("integers", pack({70000, 5, 0, 5, 70000, 5}, 32));
    expect_arrays({"--collection", "integers", "--format", "uint32"}, collection_oracle({70000, 5, 0, 5, 70000, 5, 0}));
    write("two", "AC\nC");
    expect_arrays({"--collection", "two", "--format", "lines"}, oracle_of("AC$C$"));
    expect_arrays({"--collection", "two"}, oracle_of("AC\nC$"), "--format lines");
}

TEST_F(collections, both_strands_follow_each_other) {
    write("x.fa", ">a\nGATNR\n>b\n>c\nAC\n");
    expect_arrays({"--collection", "x.fa", "--both-strands"}, oracle_of("GATNR$YNATC$$$AC$GT$"));
    const std::string forward = random_text(200'000);
    std::string backward(forward.rbegin(), forward.rend());
    for (char& letter : backward) letter = "TGCA"[std::string_view("ACGT").find(letter)];
    write("long.fa", ">a\nA\n>b\n" + forward);
    expect_arrays({"--collection", "long.fa", "--both-strands"}, oracle_of("A$T$" + forward + "$" + backward + "$"));
    write("protein.fa", ">a\nPEP\n");
    expect_failure({"build", "--collection", "protein.fa", "--both-strands", "-o", "out"}, bad_input,
                   "'P', which has no complement");
}

TEST_F(collections, come_from_the_files_of_other_tools) {
    const collection_oracle by_value = oracle_of(reads()), n_last = oracle_of(replaced(reads(), 'N', 'Z'));
    expect_arrays({"--bwt", tools + "ropebwt3.fmd"}, n_last);
    expect_arrays({"--bwt", tools + "ropebwt3.bre", "--text", tools + "reads.fa"}, n_last);
    expect_arrays({"--bwt", tools + "ropebwt3.txt", "--bwt-format", "ropebwt"}, n_last);
    expect_arrays({"--bwt", tools + "ropebwt3.txt", "--collection"}, n_last, "--order ACGNT");
    expect_arrays({"--bwt", tools + "grlbwt.rl_bwt"}, by_value);
    expect_arrays({"--bwt", tools + "gsufsort.bwt", "--collection"}, by_value);
    expect_arrays({"--bwt", tools + "gsufsort.bwt", "--bwt-format", "gsufsort"}, by_value);
    expect_arrays({"--bwt", tools + "gsufsort.bwt", "--collection", "--terminator", "1"}, by_value);
    write("x.heads.gz", packers().begin()->second(read(tools + "tiny.bwt.heads")));
    write("x.len.gz", packers().begin()->second(read(tools + "tiny.bwt.len")));
    EXPECT_EQ(build({"--bwt", "x.heads.gz"}), oracle_of("GATTACATACAGATTACAA$").plcp);
    expect_arrays({"--bwt", tools + "tiny.sga.bwt"}, tiny);
    expect_arrays({"--bwt", tools + "tiny.bwt.heads", "--collection"}, oracle_of("GATTACATACAGATTACAA$"));
    for (const char terminator : "\0#\n$"s) {  // eGap, bwt2lcp, grlBWT and BCR
        write("raw", replaced(pack(by_value.bwt, 8), 0, terminator));
        expect_arrays({"--bwt", "raw", "--collection"}, by_value, terminator == '$' ? "--order ACGTN" : "");
        expect_failure({"build", "--bwt", "raw", "-o", "out"}, bad_input, "--collection");
    }
}

TEST_F(collections, bwt_writes_the_files_of_other_tools) {
    const words command{"bwt", "--collection", tools + "reads.fa", "-o", "out"};
    succeed(command + words{"--plain", "--order", "ACGTN"});
    EXPECT_EQ(read("out") + "\n", read(tools + "ropebwt3.txt"));
    succeed(command + words{"--plain", "--terminator", "0"});
    EXPECT_EQ(read("out"), pack(oracle_of(reads()).bwt, 8));
    succeed(command + words{"--order", "ACGTN"});
    expect_arrays({"--bwt", "out", "--collection", "--order", "ACGTN"}, oracle_of(replaced(reads(), 'N', 'Z')));
    expect_failure(command + words{"--plain", "--terminator", "N"}, bad_input, "choose another with --terminator");
    expect_failure(command + words{"--isa", "isa"}, bad_input, "no ISA samples");
}

TEST_F(collections, what_an_editor_has_done_is_undone_or_named) {
    write("joined", "\xef\xbb\xbfGA\n\xef\xbb\xbfGA\n\xef\xbb\n");
    expect_arrays({"--collection", "joined", "--format", "lines"}, oracle_of("GA$GA$\xef\xbb$"));
    const words lines{"--collection", "--format", "lines"}, bwt{"--collection", "--bwt"};
    for (const auto& [options, contents, cause] : std::vector<std::tuple<words, std::string, std::string>>{
             {lines, "GA\nGA \n", "line 2: the blank"},
             {lines, "GA\r\r\nGA\r\r\n", "mixed"},
             {bwt, "AAAACCC\nTTTGGAAA\n\nT\nTAA\n", "--terminator 10"},
             {bwt, "A\0\n\0"s, "iconv -f UTF-16LE"},
             {bwt, "\0\0\0A\0\0\0$"s, "iconv -f UTF-32BE"},
             {{"--bwt"}, "ACTG\nA$TA\n", "line ends"},
             {{"--primary", "4", "--bwt"}, "annbaa\n", "line ends"},
             {{"--bwt-format", "ropebwt", "--bwt"}, "a$\n", "lower case"},
             {{}, "\xff\xfeG\0A\0"s, "iconv -f UTF-16"},
             {{}, "\xef\xbb\xbfGA", "byte-order mark"},
             {{}, "ACTGA$TA\n", "--bwt"}}) {
        write("file", contents);
        const std::string said = run(words{"build", "-q", "-o", "out"} + options + words{"file"}).err;
        EXPECT_NE(said.find(cause), std::string::npos) << cause << " is not in: " << said;
    }
    succeed({"lcp", "--bwt", tools + "tiny.sga.bwt", "-o", "lcp", "--da", "da"});
    expect_failure({"dump", "da"}, bad_input, "give --bytes");
}

TEST_F(collections, an_order_also_applies_to_records_joined_into_one_string) {
    write("x.fa", ">a\nNT\n>b\nTNT\n");
    EXPECT_EQ(build({"x.fa", "--order", "TN"}), suffixes_of("ZT\1TZT").plcp);
}

TEST_F(collections, what_does_not_fit_is_refused) {
    write("lines", std::string(257, '\n'));
    const words command{"lcp", "lines", "-o", "out"};
    expect_failure(command + words{"--format", "lines", "--collection", "--da", "da", "--da-bytes", "1"}, bad_input,
                   "--da-bytes 2");
    expect_failure(command + words{"--format", "lines"}, bad_input, "give --collection");
    expect_failure(command + words{"--da", "da"}, bad_input, "give --collection");
    expect_failure(command + words{"--collection", "--da", "out"}, bad_input, "both outputs");
    expect_failure({"build", "lines", "-o", "out", "--collection", "--circular"}, bad_usage, "excludes");
    expect_failure({"cst", "--bwt", tools + "ropebwt3.fmd", "-o", "out"}, bad_input, "a collection");
    write("damaged", "$A$A\n");
    expect_failure({"lcp", "--bwt", "damaged", "--collection", "-o", "out"}, bad_input, "not the BWT of a collection");
    write("x.heads", read(tools + "tiny.bwt.heads"));
    write("x.len", read(tools + "tiny.bwt.len"));
    expect_failure({"build", "--bwt", "x.heads", "-o", "x.len"}, bad_input, "also the input");
}

}  // namespace
}  // namespace plcp_em::test
