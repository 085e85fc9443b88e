#include "format/foreign.hpp"

#include <filesystem>
#include <vector>

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::format {
namespace {

using namespace std::string_view_literals;
using line_list = std::vector<std::string_view>;

/// More than the comments and banners that stand before the first record.
constexpr size_t telling_lines = 16;

bool starts_with(std::string_view text, std::string_view start) {
    return text.substr(0, start.size()) == start;
}

/// The first `most` parts between any of `separators` that are not empty.
line_list parts_of(std::string_view text, std::string_view separators, size_t most) {
    line_list parts;
    while (!text.empty() && parts.size() < most) {
        const std::string_view part = text.substr(0, text.find_first_of(separators));
        if (!part.empty()) parts.push_back(part);
        text.remove_prefix(std::min(part.size() + 1, text.size()));
    }
    return parts;
}

/// A header line, or a record with numbers as its flag, position and quality.
bool is_sam(std::string_view line) {
    for (const std::string_view tag : {"@HD\t", "@SQ\t", "@RG\t", "@PG\t", "@CO\t"}) {
        if (starts_with(line, tag)) return true;
    }
    const line_list fields = parts_of(line, "\t", 10);
    const auto is_number = [&](size_t i) {
        return fields[i].find_first_not_of("0123456789") == std::string_view::npos;
    };
    return fields.size() == 10 && is_number(1) && is_number(3) && is_number(4) && is_number(7);
}

bool is_gfa(const line_list& lines) {
    const auto record = std::find_if(lines.begin(), lines.end(), [](std::string_view line) { return line[0] != '#'; });
    if (record == lines.end()) return false;
    return starts_with(*record, "H\tVN:Z:") || std::all_of(record, lines.end(), [](std::string_view line) {
               return line[0] == '#' ||
                      (line.substr(1, 1) == "\t" && "HSLPWJCEGOUAF"sv.find(line[0]) != std::string_view::npos);
           });
}

bool is_genbank(const line_list& lines) {
    return starts_with(lines[0], "LOCUS  ") || lines[0].find("Genetic Sequence Data Bank") != std::string_view::npos;
}

/// The last line may be cut off.
bool is_json_lines(const line_list& lines, const std::string& file_name) {
    const auto opens_object = [](std::string_view line) {
        return line[0] == '{' && first_letter(line.substr(1)) == '"';
    };
    return std::all_of(lines.begin(), lines.end(), opens_object) ||
           (lines[0][0] == '{' && has_extension(unpacked_name(file_name), {"jsonl", "ndjson"}));
}

/// The key of the top-level string that holds the document, as it is written: "text", or else that of the longest.
std::string_view text_key_of(std::string_view line) {
    std::string_view key, best = R"("text")";
    size_t depth = 0, longest = 0;
    for (size_t at = 0; at < line.size(); ++at) {
        if (line[at] == '{' || line[at] == '[') ++depth;
        if (line[at] == '}' || line[at] == ']') --depth;
        if (line[at] == ',') key = {};
        if (line[at] != '"') continue;
        const size_t begin = at;
        for (++at; at < line.size() && line[at] != '"'; ++at) at += line[at] == '\\' ? 1U : 0U;
        if (depth != 1) continue;
        if (key.empty()) {
            key = line.substr(begin, at + 1 - begin);
        } else if (key == R"("text")") {
            return key;
        } else if (at - begin > longest) {
            longest = at - begin;
            best = key;
        }
    }
    return best;
}

/// A key that a shell or a terminal could mistake is not shown.
foreign_format json_lines_with(std::string_view quoted_key) {
    const std::string key(quoted_key.substr(1, quoted_key.size() - 2));
    const auto is_plain = [](char c) { return c == '_' || std::isalnum(static_cast<u8>(c)) != 0; };
    const bool is_shown = !key.empty() && std::all_of(key.begin(), key.end(), is_plain);
    return {"JSON lines", "to read its documents, give `text_options::format = jsonl`" +
                              (key == "text" ? "" : " `text_options::field = " + (is_shown ? key : "NAME") + "`")};
}

bool is_path_list(const line_list& lines, const std::string& file_name) {
    namespace fs = std::filesystem;
    const fs::path folder = fs::path(file_name).parent_path();
    return std::all_of(lines.begin(), lines.end(), [&](std::string_view line) {
        constexpr size_t max_path_bytes = 4096;
        if (line.size() > max_path_bytes || line.find('\0') != std::string_view::npos) return false;
        const std::string path(line);
        std::error_code missing;
        return (path.find_first_of(" \t>@") == std::string::npos && format_by_extension(path) != text_format::raw) ||
               fs::is_regular_file(path, missing) || fs::is_regular_file(folder / path, missing);
    });
}

/// bwa's .bwt and .sa open with the primary rank and four rising sums of counts, of which the last is n.
bool is_bwa_file(const io::source& file) {
    std::array<u64, 7> words{};
    if (file.size() < 5 * sizeof(u64)) return false;
    file.read(0, bytes_of(words).first(std::min<u64>(sizeof words, file.size())));
    const u64 n = words[4], sa_rate = words[5];
    if (n == 0 || n > io::max_symbols || words[0] > n || !std::is_sorted(&words[1], &words[5])) return false;
    const u64 symbol_bytes = 5 * sizeof(u64) + 4 * ceil_div(n, 16), count_bytes = 32 * (ceil_div(n, 128) + 1);
    return file.size() == symbol_bytes || file.size() == symbol_bytes + count_bytes ||
           (words[6] == n && sa_rate > 0 && file.size() == sizeof words + n / sa_rate * sizeof(u64));
}

}  // namespace

std::optional<foreign_format> foreign_text_format(std::string_view head, const origin& from) {
    const auto converted = [&](const char* name, const std::string& pattern, const char* extension) {
        return foreign_format{name, advice("convert", from, pattern, extension)};
    };
    const std::string samtools = "samtools fastq {in} > {out}", seqret = "seqret -filter < {in} > {out}";
    if (starts_with(head, "BAM\1")) {  // gzip is part of the format
        const origin bam{from.name, from.compression == "gzip" ? "" : from.compression};
        return foreign_format{"BAM", advice("convert", bam, samtools, ".fq")};
    }
    if (starts_with(head, "CRAM") && head.size() > 4 && head[4] >= 1 && head[4] <= 4)
        return converted("CRAM", samtools, ".fq");
    if (starts_with(head, "\x43\x27\x41\x1a") || starts_with(head, "\x1a\x41\x27\x43"))
        return converted("2bit", "twoBitToFa {file} {out}", ".fa");
    if (starts_with(head, "PAR1") && head.size() > 4 && static_cast<u8>(head[4]) < ' ' && head[4] != '\n') {
        const std::string duckdb =
            "duckdb -c \"COPY (SELECT text FROM read_parquet('/dev/stdin')) TO '/dev/stdout' (FORMAT json)\" < {file} "
            "> {out}";
        return foreign_format{"Parquet",
                              advice("convert", from, duckdb, ".jsonl") + ", and give `text_options::format = jsonl`"};
    }

    if (starts_with(head, byte_order_mark)) head.remove_prefix(byte_order_mark.size());
    const line_list lines = parts_of(head, "\r\n", telling_lines);
    if (lines.empty()) return std::nullopt;
    if (is_sam(lines[0]) && lines[0][0] == '@') return converted("SAM", samtools, ".fq");
    if (is_sam(lines[0]))  // samtools refuses mapped reads without a header
        return converted("SAM", R"(awk '$10 != "*" {print ">" $1; print $10}' < {in} > {out})", ".fa");
    if (is_genbank(lines)) return converted("GenBank", seqret, ".fa");
    if (starts_with(lines[0], "ID   ")) return converted("EMBL", seqret, ".fa");
    if (is_gfa(lines)) return converted("GFA", "gfatools gfa2fa {in} > {out}", ".fa");
    if (is_json_lines(lines, from.name)) return json_lines_with(text_key_of(lines[0]));
    // One bare word may name a file by chance.
    if (head.find_first_of("\r\n./") == std::string_view::npos || !is_path_list(lines, from.name)) return std::nullopt;
    const std::string list = from.compression.empty() && from.name != standard_input ? shell_word(from.name) : "-";
    return foreign_format{"a list of paths", "to read those files, give `inputs::text = the lines of " + list + "`" +
                                                 (from.compression.empty() ? "" : ", and pipe it in unpacked")};
}

std::optional<foreign_format> foreign_index_format(const seekable_file& index) {
    const io::source& file = *index.source;
    const std::string head = head_of(file, 4);
    if (head.size() == 4 && starts_with(head, "RB\2") &&
        static_cast<u8>(head[3]) <= 2) {  // the last tells the strings' order
        return foreign_format{"ropebwt's FMR",
                              advice("convert", index.from(), "ropebwt3 build -i {file} -d -o {out}", ".fmd")};
    }
    const std::string from_text = "give its FASTA file as the text, or ropebwt3's FMD of that";
    if (has_extension(file.name(), {"64"}) && file.name().find(".bwt.2bit.") != std::string::npos)
        return foreign_format{"an index of bwa-mem2", from_text};
    if (!is_int_vector(file) && is_bwa_file(file)) return foreign_format{"an index of bwa", from_text};
    return std::nullopt;
}

std::optional<foreign_format> foreign_bwt_format(const seekable_file& file) {
    if (!starts_like_npy(head_of(*file.source, npy_magic.size()))) return foreign_index_format(file);
    return foreign_format{"a NumPy array, as msbwt and fmlrc write their BWTs",
                          "give its reads as the text with `inputs::shape = collection`, or ropebwt3's FMD of them"};
}

}  // namespace plcp_em::format
