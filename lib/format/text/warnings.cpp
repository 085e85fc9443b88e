#include "format/text/warnings.hpp"

#include "format/bwt/run_bwt.hpp"
#include "format/file_kind.hpp"
#include "format/foreign.hpp"
#include "format/text/token_width.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

std::string sequence_likeness(std::string_view head) {
    const char first = first_letter(head);
    if (first == '>') return "FASTA; to read its sequences, give `text_options::format = fasta`";
    return first == '@' ? "FASTQ; to read its sequences, give `text_options::format = fastq`" : "";
}

std::string token_likeness(const io::source& file, unsigned read_bytes, const inputs& how) {
    const unsigned likely = likely_token_bytes(file, read_bytes, how.text_form.separator).value_or(read_bytes);
    if (likely == read_bytes || how.bwt) return "";  // a BWT tells which symbols are the text's
    const std::string bits = std::to_string(8 * likely);
    return "tokens of " + bits + " bits; to read those, give `text_options::format = uint" + bits + "`";
}

/// What the file looks like, and the option for that.
std::string likeness_of(const seekable_file& input, const inputs& how) {
    const io::source& file = *input.source;
    if (is_like_plcp_file(file)) return "a PLCP file; to print that, use plcp-em dump";
    if (is_int_vector(file))
        return "an sdsl int_vector; give a BWT with `inputs::bwt`, and a text with `text_options::format = int_vector`";
    if (is_int_vector(file, sizeof(u64)))
        return "ISA samples; give those with `inputs::isa`, beside their `inputs::bwt`";
    if (const auto runs = run_format_of(file))
        return std::string("a BWT (") + name_of(*runs) + "); give that with `inputs::bwt`";
    if (const auto index = foreign_index_format(input)) return index->name + "; " + index->way_out;
    const std::string head = head_of(file, chunk_bytes), encoding = marked_encoding(head);
    if (const auto other = foreign_text_format(head, input.from())) return other->name + "; " + other->way_out;
    if (std::string tokens = token_likeness(file, 1, how); !tokens.empty() && encoding.empty()) return tokens;
    if (std::string sequences = sequence_likeness(head); !sequences.empty()) return sequences;
    if (!encoding.empty()) return conversion_from(encoding, input.from());
    if (how.bwt) return "";  // it tells which symbols are the text's
    if (head.rfind(byte_order_mark, 0) == 0)
        return "UTF-8 with a byte-order mark; remove those three bytes, unless they are symbols";
    const size_t terminator = head.find('$');
    const bool is_dna_bwt = terminator < head.find_last_of("ACGT") &&
                            head.find_first_not_of("$ACGTN") >= head.size() - 1 &&
                            head.find_first_of("ACGT") < head.size();
    return is_dna_bwt ? "a BWT of DNA; give that with `inputs::bwt`" : "";
}

}  // namespace

bool warn_about_raw_text(io::job& job, const seekable_file& input, const inputs& how) {
    const io::source& file = *input.source;
    const std::string start = file.name() + ": is taken byte for byte (`text_options::format = raw`), but ";
    if (const std::string likeness = likeness_of(input, how); !likeness.empty()) {
        job.warn(start + "starts like " + likeness);
    } else if (has_extension(unpacked_name(file.name()), {"npy"})) {
        job.warn(start +
                 "is named as NumPy's, without its header; for raw integers, give `text_options::format = uint16` or "
                 "uint32");
    } else if (has_extension(file.name(), {"br"})) {  // it has no magic number
        job.warn(start + "is named as compressed with brotli; " +
                 advice("unpack", input.from(), "brotli -dc < {in} > {out}"));
    } else {
        return false;
    }
    return true;
}

bool warn_about_raw_integers(io::job& job, const seekable_file& file, unsigned symbol_bytes, const inputs& how) {
    const text_format format = how.text_form.format;
    if (warn_about_format(job, file.from(), head_of(*file.source, chunk_bytes), format)) return true;
    const std::string likeness = token_likeness(*file.source, symbol_bytes, how);
    if (!likeness.empty())
        job.warn(file.source->name() + ": is read as " + name_of(format) + ", but looks like " + likeness);
    return !likeness.empty();
}

bool warn_about_format(io::job& job, const origin& from, std::string_view head, text_format format) {
    const std::optional<foreign_format> other = foreign_text_format(head, from);
    const std::string likeness = other                          ? other->name + "; " + other->way_out
                                 : format == text_format::lines ? sequence_likeness(head)
                                                                : "";
    if (likeness.empty()) return false;
    job.warn(from.name +
             (format == text_format::lines ? ": each line is taken as a string"
                                           : std::string(": is read as ") + name_of(format)) +
             ", but it starts like " + likeness);
    return true;
}

void warn_about_vector_text(io::job& job, const text_file& text, const inputs& how) {
    if (text.had_terminator) return;  // as sdsl caches texts
    const std::string name = text.symbols.name();
    if (!how.fixed_width && leaves_width_open(*text.symbols.source)) {
        job.warn(name + ": " + open_width_warning);
    }
    if (!text.first_zero || how.shape != string_shape::linear) return;
    const packed_array& all = text.symbols;
    u64 zeros = 0;
    array_reader(job, all, chunk_bytes).scan(*text.first_zero, all.size, [&](u64, u64 symbol) {
        zeros += symbol == 0 ? 1 : 0;
    });
    if (zeros == 1)
        job.warn(name + ": is taken as a text, but holds one 0 as a BWT does; give a BWT with `inputs::bwt`");
}

}  // namespace plcp_em::format
