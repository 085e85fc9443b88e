// FASTA and FASTQ: every untidy form gives the clean file's text, or a message that names the cause.
#include <random>

#include "format/readers.hpp"
#include "io/job.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

const std::string clean_fasta = ">one\nACGTAC\nGGN\n>two words\nTTGA\n";
const std::string clean_fastq = "@one\nACGTACGGN\n+\n@IIIIIII+\n@two words\nTTGA\n+two words\n+>@I\n";
const std::string clean_text = "ACGTACGGN\1TTGA";
const std::string byte_order_mark = "\xef\xbb\xbf";

std::string with_line_ends(const std::string& file, const std::string& line_end) {
    std::string changed;
    for (const char c : file) changed += c == '\n' ? line_end : std::string(1, c);
    return changed;
}

class sequences : public reader_test {
  protected:
    format::text_file open(const std::string& name, const std::string& file, const text_options& how = {}) {
        return open_text({name, file}, how);
    }
    void expect_clean(const std::string& name, const std::string& file) {
        const format::text_file text = open(name, file);
        EXPECT_EQ(values_of(text.symbols), values_of(clean_text)) << ::testing::PrintToString(file);
        EXPECT_EQ(job.summary().files.back().text->records, 2U);
    }
    void expect_refused(const std::string& name, const std::string& file, const std::string& cause) {
        expect_refusal(name + ": " + cause, [&] { open(name, file); });
    }

    const std::vector<std::pair<std::string, std::string>> both = {{"x.fa", clean_fasta}, {"x.fq", clean_fastq}};
};

TEST_F(sequences, line_ends_blanks_and_marks_change_nothing) {
    for (const auto& [name, file] : both) {
        for (const char* line_end : {"\n", "\r\n", "\r", "\n\n", "\r\r\n", " \t\n", "\n  \n", "\n\t"}) {
            expect_clean(name, with_line_ends(file, line_end));
        }
        expect_clean(name, file.substr(0, file.size() - 1));
        expect_clean(name, "\n\n" + file);
        expect_clean(name, byte_order_mark + file);
        expect_clean(name, std::string(file).insert(file.find("two") - 1, byte_order_mark));
    }
}

TEST_F(sequences, empty_records_leave_no_trace) {
    expect_clean("x.fa", ">\n>one\nACGTACGGN\n>e\n\n>f\n>two\nTTGA\n>last");
    expect_clean("x.fq", "@e\n\n+\n\n@one\nACGTACGGN\n+\nIIIIIIIII\n@f\n+\n@two\nTTGA\n+\nIIII\n@last\n\n+");
}

TEST_F(sequences, lines_may_be_wrapped_spaced_and_commented) {
    expect_clean("x.fa", ";old\n>caf\xc3\xa9 > @\nA\nC\nGT ACG\tGN\n;note\n>two\nTTGA\n");
    expect_clean("x.fq", "@one\nACGT\nACGGN\n+\n@II\n+II\n@II\n@two\nT\nTGA\n+\n@\n@\n@\n@\n");
}

TEST_F(sequences, letters_are_upper_cased_unless_kept) {
    expect_clean("x.fa", ">one\nacgtACggn\n>two\nttga\n");
    EXPECT_EQ(values_of(open("x.fa", ">p\naC*-z\n", {text_format::fasta, true}).symbols), values_of("aC*-z"));
}

TEST_F(sequences, the_extension_decides_unless_a_format_is_given) {
    for (const char* name : {"x.FA", "a.b/x.Fasta", "x.fna.GZ", "x.faa", "x.fa.bgz"}) expect_clean(name, clean_fasta);
    for (const char* name : {"x.FQ", "x.fastq.gz"}) expect_clean(name, clean_fastq);
    for (const char* name : {"x", "fa", "x.fa/y", "x.gz", "x.fa.txt"}) {
        EXPECT_EQ(values_of(open(name, clean_fasta).symbols), values_of(clean_fasta)) << name;
    }
    EXPECT_EQ(values_of(open("x.fa", clean_fasta, {text_format::raw}).symbols), values_of(clean_fasta));
    EXPECT_EQ(values_of(open("x.fa", clean_fastq, {text_format::fastq}).symbols), values_of(clean_text));
}

TEST_F(sequences, gzip_members_may_end_anywhere) {
    for (const auto& [name, file] : both) {
        for (size_t cut = 0; cut <= file.size(); ++cut) {
            expect_clean(name, gzip(file.substr(0, cut)) + gzip(file.substr(cut)));
        }
        expect_clean(name + ".gz", gzip(file) + std::string(512, 0));
        EXPECT_TRUE(job.summary().files.back().text->gzip);
        expect_clean(name + ".gz", file);
        EXPECT_FALSE(job.summary().files.back().text->gzip);
    }
}

TEST_F(sequences, lines_may_be_longer_than_the_budget) {
    std::mt19937_64 random(1);
    std::string bases(mib + 77, 0);
    for (char& base : bases) base = "ACGT"[random() % 4];
    const std::string fasta = ">" + bases + "\n" + bases, fastq = "@r\n" + bases + "\n+\n" + bases;
    for (const std::string& file : {fasta, gzip(fasta), fastq, gzip(fastq)}) {
        const char* name = file == fasta || file == gzip(fasta) ? "x.fa" : "x.fq";
        EXPECT_TRUE(values_of(open(name, file).symbols, 4096) == values_of(bases));
    }
}

TEST_F(sequences, a_long_file_is_read_parsed_and_written_side_by_side) {
    std::mt19937_64 random(1);
    std::map<text_format, std::string> files;
    std::string strings;
    size_t records = 0;
    for (; strings.size() < 2 * mib; ++records) {
        std::string letters(random() % 700, 0);
        for (char& letter : letters) letter = "ACGTN-"[random() % 4 + (random() % 100 == 0 ? 2 : 0)];
        strings += letters + '\0';
        files[text_format::lines] += letters + "\r\n";
        if (!letters.empty()) letters[0] = static_cast<char>(std::tolower(letters[0]));
        files[text_format::fasta] += ">a read with a long name\n" + letters + "\n";
        files[text_format::fastq] +=
            "@a read with a long name\n" + letters + "\n+a\n" + std::string(letters.size(), '@') + "\n";
    }
    options settings;
    settings.threads = 3;
    for (const auto& [format, file] : files) {
        io::job roomy(settings);
        const auto parse = [&, format = format](const std::string& contents) {
            inputs how{{{"x", contents}}};
            how.shape = string_shape::collection;
            how.text_form.format = format;
            return format::open_text(roomy, how).symbols;
        };
        const format::packed_array text = parse(packers().at("gzip")(file) + '\0');
        std::string found(text.size, 0);
        text.source->read(0, as_bytes(span<char>(found)));
        EXPECT_TRUE(found == strings);
        EXPECT_EQ(roomy.summary().threads, 3U);
        EXPECT_PRED_FORMAT2(testing::IsSubstring, "1 zeros follow", roomy.summary().warnings.at(0));
        const size_t lines = records * (format == text_format::lines ? 1 : format == text_format::fasta ? 2 : 4);
        expect_refusal("line " + std::to_string(lines + 1) + ": ",
                       [&, file = file] { parse((file + '\0').append(file)); });
    }
}

TEST_F(sequences, damaged_gzip_is_named) {
    const std::string packed = gzip(clean_fasta);
    for (size_t size = 2; size < packed.size(); ++size) {
        expect_refused("x.fa.gz", packed.substr(0, size), "the gzip data is cut off");
    }
    std::string wrong_sum = packed;
    wrong_sum[packed.size() - 6] ^= 1;
    expect_refused("x.fa.gz", wrong_sum, "the gzip data is damaged");
    expect_refused("x.fa.gz", packed + ">more\nAC\n", "the gzip data is damaged");
}

TEST_F(sequences, other_encodings_are_named) {
    for (const std::string& wide :
         {"\xff\xfe>\0a\0"s, "\xfe\xff\0>\0a"s, ">\0a\0\n\0"s, "\0>\0a"s, gzip("\xff\xfe>\0"s)}) {
        expect_refused("x.fa", wide, "is encoded in UTF-16");
    }
    expect_refused("x.fa", "\0\0\0>"s, "is encoded in UTF-32BE");
}

TEST_F(sequences, malformed_records_are_refused_with_their_line) {
    expect_refused("x.fa", "", "holds no sequence");
    expect_refused("x.fa", ">only\n", "holds no sequence");
    expect_refused("x.fa", "\nACGT\n", "line 2: a FASTA record starts with '>', not with 'A'");
    expect_refused("x.fa", clean_fastq,
                   "line 1: a FASTA record starts with '>', not with '@'; try `text_options::format = fastq`");
    expect_refused("x.fq", clean_fasta,
                   "line 1: a FASTQ record starts with '@', not with '>'; try `text_options::format = fasta`");
    expect_refused("x.fa", ">a\r\nAC\r\nGT>b\r\nAC", "line 3: '>' cannot be part of a sequence");
    expect_refused("x.fa", ">a\rAC\0GT"s, "line 2: byte 0x00 cannot be");
    expect_refused("x.fa", ">a\nAC\n\xef\xbb", "line 3: byte 0xef cannot be");
    expect_refused("x.fq", "@a\nACGT\n@b\nAC\n", "line 3: '@' cannot be");
    expect_refused("x.fq", "@a 1\nA\n+a 2\nI\n@b\nA\n+bc\nI\n", "line 7: the '+' line names another read");
    expect_refused("x.fq", "@a\nAC\n+\nI\x7f\n", "line 4: byte 0x7f is no quality");
    expect_refused("x.fq", "@a\nAC\n+\n\x1fI\n", "line 4: byte 0x1f is no quality");
    expect_refused("x.fq", "@a\nAC\n# note\n+\nII\n", "line 3: '#' cannot be");
    expect_refused("x.fq", "@a\nAC\n+\nIII\n", "line 4: the qualities do not match");
    expect_refused("x.fq", "@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", "line 5: the qualities do not match");
    expect_refused("x.fq", "@a\nACGT\n+\nII", "the last record is cut off, with 4 symbols and 2 qualities");
    expect_refused("x.fq", "@a\nACGT", "the last record is cut off");
    expect_refused("x.fq", clean_fastq + "@thr", "the last record is cut off");
}

}  // namespace
}  // namespace plcp_em::test
