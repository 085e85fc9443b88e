// Files that plcp-em does not read are named, with a way out, and a BWT is never swapped for another's.
#include <numeric>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/memory_file.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

using foreign_files = program_test;

TEST_F(foreign_files, a_text_is_taken_as_bytes_with_a_warning_that_converts_it) {
    const std::string record = "r1\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n";
    write("a.txt", "a");
    const std::vector<std::array<std::string, 2>> files{
        {"@HD\tVN:1.6\n" + record, "SAM; convert it first (samtools fastq x"},
        {record, "SAM; convert"},
        {"CRAM\3\0reads"s, "CRAM; convert it first (samtools fastq x"},
        {"\x43\x27\x41\x1a\0\0\0\0"s, "2bit; convert it first (twoBitToFa x"},
        {"LOCUS       SCU49845     5028 bp    DNA\nORIGIN\n//\n", "GenBank; convert it first (seqret"},
        {"ID   X56734; SV 1; linear; mRNA; STD; PLN; 1859 BP.\nXX\n", "EMBL; convert it first (seqret"},
        {"H\tVN:Z:1.0\nS\t1\tACGT\n", "GFA; convert it first (gfatools gfa2fa x"},
        {"# a graph\nS\t1\tACGT\r\nL\t1\t+\t1\t+\t0M\r\n", "GFA"},
        {"{\"text\": \"banana\"}\n{ \"text\": \"bandana\"}\n",
         "JSON lines; to read its documents, give --format jsonl"},
        {"PAR1\x15\4PAR1", "Parquet; convert it first (duckdb"},
        {"a.txt\r\n\r\nelsewhere/b.fa.gz\r\n", "a list of paths; to read those files, give --files-from x"},
        {"RB\2\0@\0\0\0"s, "ropebwt's FMR"}};
    for (const auto& [contents, warning] : files) {
        write("x", contents);
        expect_built({"x"}, suffixes_of(contents).plcp, warning);
        expect_built({"x", "--format", "raw"}, suffixes_of(contents).plcp);
    }
    write("x", bgzf_block("BAM\1\0\0\0\0"s) + bgzf_block(""));
    expect_built({"x"}, suffixes_of("BAM\1\0\0\0\0"s).plcp, "BAM; convert it first (samtools fastq x");
    for (const std::string plain : {"CRAMPED\n", "PAR1 is a word", "ID is short\n", "{ braces }\n",
                                    "S\tand more\nprose\n", "a.txt is a file\n"}) {
        write("x", plain);
        expect_built({"x"}, suffixes_of(plain).plcp);
    }
}

TEST_F(foreign_files, no_advice_leads_further_astray) {
    write("x", "@SQ\tSN:a\tLN:9\n");
    write("x.fq", "@SQ\tSN:a\tLN:9\n");
    write("x.npy", "\1\2");
    for (const words& arguments : {words{"x", "--collection"}, {"x", "--collection", "--format", "lines"}, {"x.fq"}}) {
        words all{"build", "-o", "out", "-q"};
        all.insert(all.end(), arguments.begin(), arguments.end());
        const std::string said = run(all).err;
        EXPECT_NE(said.find("samtools fastq"), std::string::npos) << said;
        EXPECT_TRUE(said.find("--format fastq") == std::string::npos &&
                    said.find("--format lines") == std::string::npos)
            << said;
    }
    expect_built({"x.npy"}, suffixes_of("\1\2").plcp, "--format uint16");
}

TEST_F(foreign_files, the_indexes_of_other_tools_are_refused_by_name) {
    write("index.fmr", "RB\2\0@\0\0\0\0\2"s + std::string(122, 0));
    write("ref.bwt", pack({3, 2, 4, 6, 8}, 64) + std::string(4 + 64, '\1'));
    write("ref.sa", pack({3, 10, 20, 30, 40, 32, 40, 5}, 64));
    write("ref.bwt.2bit.64", pack({9, 0, 2, 4, 6, 8}, 64));
    write("comp_msbwt.npy", npy_file("'|u1'", "(2,)", "\x09\x08"));
    for (const auto& [file, cause] : {std::pair{"index.fmr", "ropebwt3 build -i index.fmr -d"},
                                      {"ref.bwt", "index of bwa,"},
                                      {"ref.sa", "index of bwa,"},
                                      {"ref.bwt.2bit.64", "bwa-mem2"},
                                      {"comp_msbwt.npy", "msbwt"}}) {
        expect_failure({"lcp", "--bwt", file, "-o", "out"}, bad_input, cause);
        expect_failure({"lcp", "--bwt", file, "-o", "out", "--collection"}, bad_input, cause);
    }
}

/// A text with a long repeat, whose BWT with a newline behind it is another text's BWT too.
std::string text_with_two_readings() {
    for (u64 seed = 0; seed < 5000; ++seed) {
        std::string text = random_text(621, "ACGT", seed);
        const std::string longer = raw_bwt_of(text, '$') + "\n";
        std::vector<size_t> psi(longer.size());
        std::iota(psi.begin(), psi.end(), 0);
        const auto key = [&](size_t rank) { return longer[rank] == '$' ? 0 : longer[rank]; };
        std::stable_sort(psi.begin(), psi.end(), [&](size_t a, size_t b) { return key(a) < key(b); });
        size_t cycle = 1;
        for (size_t rank = psi[0]; rank != 0; rank = psi[rank]) ++cycle;
        if (cycle == longer.size()) return text;
    }
    throw std::logic_error("no seed gives such a text");
}

TEST_F(foreign_files, only_a_failed_proof_leads_to_another_reading_of_a_bwt) {
    const std::string text = text_with_two_readings();
    write("bwt", raw_bwt_of(text, '$') + "\n");
    expect_built({"--bwt", "bwt"}, suffixes_of(text).plcp);
    expect_failure({"lcp", "--bwt", "bwt", "--bytes", "1", "-o", "out"}, bad_input, "overflows 1-byte");
    succeed({"build", "--bwt", "bwt", "--bwt-format", "raw", "-o", "other"});
    expect_failure({"verify", "other", "--bwt", "bwt"}, bad_input, "it is for 623 symbols, not 622");
}

}  // namespace
}  // namespace plcp_em::test
