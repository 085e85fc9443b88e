#include "format/text/text_file.hpp"

#include "format/byte_order.hpp"
#include "format/compression/unpack.hpp"
#include "format/corpus/corpus.hpp"
#include "format/file_kind.hpp"
#include "format/sdsl/vector_writer.hpp"
#include "format/spool.hpp"
#include "format/text/lines.hpp"
#include "format/text/sequence_parser.hpp"
#include "format/text/strands.hpp"
#include "format/text/symbol_files.hpp"
#include "format/text/warnings.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

bool holds_sequences(text_format format) {
    return format == text_format::fasta || format == text_format::fastq || format == text_format::lines ||
           format == text_format::jsonl;
}

/// Returns the records, of which `records_before` came from earlier files. `out` writes to `parsed`.
u64 parse_file(io::job& job, byte_stream& in, text_format format, const inputs& how, spool& parsed, io::writer& out,
               u64 records_before, io::writer* names) {
    refuse_wide_encoding(in.from(), as_chars(in.peek()));
    warn_about_format(job, in.from(), as_chars(in.peek()), format);
    if (format == text_format::lines) return copy_lines(job, in, parsed, out);
    text_options form = how.text_form;
    form.format = format;
    sequence_parser parser(job, in.name(), form, out, how.shape, records_before);
    if (names != nullptr) parser.list_names(*names);
    parsed.fill(in, [&](const_bytes chunk) { parser.feed(chunk); });
    return parser.finish();
}

text_file parse_sequences(io::job& job, const inputs& how, const std::string& name, io::writer* names) {
    spool parsed(job, name, io::max_symbols - 1);
    io::writer out(job.memory(), chunk_bytes, parsed);
    const bool joins = how.shape != string_shape::collection && !how.text_form.no_separator;
    u64 records = 0;
    std::vector<u64> file_ends;
    for (const input_file& input : how.text) {
        std::unique_ptr<byte_stream> stream = open_stream(job, input);
        if (!how.text_form.no_unpack) stream = unpacked(job, std::move(stream));
        text_report read{format_of(input, how.text_form)};
        const u64 before = parsed.size();
        read.records = parse_file(job, *stream, read.format, how, parsed, out, records, names);
        out.flush();
        file_ends.push_back(parsed.size());
        const u64 joints = how.shape == string_shape::collection ? read.records : joins && records > 0 ? 1 : 0;
        read.length = parsed.size() - before - joints;
        records += read.records;
        note_text(job, input, stream->compression(), read);
    }
    text_file text{{parsed.contents(), 0, parsed.size(), 8}};
    text.record_separators = joins ? records - 1 : 0;
    text.file_ends = std::move(file_ends);
    return text;
}

text_file parse_json_lines(io::job& job, const inputs& how, const std::string& name) {
    job.begin_phase("read input", total_bytes_of(job, how.text));
    corpus_reader reader(job, name, how.text_form);
    text_file text{{}};
    for (const input_file& input : how.text) {
        corpus_file file(job, input, how.text_form);
        const file_totals read = reader.read(file);
        text.file_ends.push_back(text.symbols.size += read.text_bytes);
        note_text(job, input, file.in.from().compression,
                  {file.format, alphabet::bytes, false, read.documents, read.text_bytes - read.documents});
        if (read.documents == 0)
            throw input_error(file.in.name() + ": holds no document; check that it is the right file");
    }
    text.symbols = reader.finish(nul_codes::raised).text;
    return text;
}

void refuse_conflicts(const inputs& how, bool parsed) {
    const input_file& first = how.text[0];
    const text_options& form = how.text_form;
    if (how.shape != string_shape::collection &&
        (form.both_strands || form.format == text_format::lines || form.format == text_format::jsonl)) {
        throw input_error(first.name + (form.both_strands ? ": both strands" : ": lines") +
                          " are strings of a collection; give `inputs::shape = collection`");
    }
    if (form.separator && how.shape != string_shape::collection)
        throw input_error(first.name +
                          ": a separator ends the strings of a collection; give `inputs::shape = collection`");
    if (form.no_separator && how.shape == string_shape::collection)
        throw input_error(first.name +
                          ": `text_options::no_separator` joins records into one string; leave out that or "
                          "`inputs::shape = collection`");
    if (form.separator && parsed) {
        throw input_error(
            first.name +
            ": has a string in each record or line, and needs no separator; leave out `text_options::separator`, or "
            "give `text_options::format = raw`");
    }
    for (const input_file& other : how.text) {
        if (holds_sequences(format_of(other, form)) == parsed) continue;
        throw input_error((parsed ? other : first).name + ": is not named as FASTA or FASTQ, but " +
                          (parsed ? first : other).name + " is; name one format for all with `text_options::format`");
    }
}

}  // namespace

text_format format_of(const input_file& input, const text_options& how) {
    return how.format == text_format::by_extension ? format_by_extension(input.name) : how.format;
}

void note_text(io::job& job, const input_file& input, const std::string& compression, text_report read) {
    read.gzip = compression == "gzip";
    job.note_text_file({file_role::text, input.name, name_of(read.format), compression, "", read});
}

text_file open_text(io::job& job, const inputs& how, io::writer* names, const std::optional<byte_codes>& letters) {
    const input_file& first = how.text.at(0);
    const bool parsed = holds_sequences(format_of(first, how.text_form));
    refuse_conflicts(how, parsed);
    const std::string name = display_name(first) + (how.text.size() > 1 ? " and the files behind it" : "");
    text_file text = how.text_form.format == text_format::jsonl ? parse_json_lines(job, how, name)
                     : parsed                                   ? parse_sequences(job, how, name, names)
                                                                : open_symbol_files(job, how, name);
    text.has_records = parsed;
    if (letters && parsed) text.symbols = recoded(text.symbols, *letters);
    if (how.text_form.both_strands) add_other_strands(job, text);
    return text;
}

void add_other_strands(io::job& job, text_file& text) {
    text.symbols = with_both_strands(job, text.symbols);
    text.has_both_strands = true;
}

packed_array all_symbols(const text_file& text) {
    packed_array all = text.symbols;
    if (text.had_terminator) ++all.size;
    return all;
}

packed_array terminated_text(io::job& job, const text_file& text) {
    if (!text.first_zero) return with_terminator(text.symbols);
    require_room_for_terminator(job, text.symbols);
    return with_terminator(plus_one(text.symbols));
}

void refuse_zeros(io::job& job, const text_file& text) {
    if (!text.first_zero) return;
    std::string remedy = "renumber its symbols from 1";
    if (text.raw_bytes) {
        const byte_histogram counts = histogram_of(job, text.symbols);
        const auto unused = std::find(counts.begin(), counts.end(), 0) - counts.begin();
        const std::string octal = to_string(unused / 64 * 100 + unused / 8 % 8 * 10 + unused % 8);
        if (unused < 256) {
            remedy = "replace the zeros with an unused symbol (" +
                     command_for(*text.raw_bytes, "tr '\\0' '\\" + octal + "' < {in} > {out}") + ")";
        }
    }
    throw input_error(text.symbols.name() +
                      (text.raw_bytes ? ": holds a zero byte at offset " : ": holds a 0 at position ") +
                      to_string(*text.first_zero) + ", and an sdsl index keeps 0 for its terminator; " + remedy +
                      ", or use plcp-em build, lcp or bwt, which accept it");
}

void write_int_vector(io::job& job, const packed_array& array, vector_type type, sdsl_format format, io::sink& to) {
    vector_writer out(job.memory(), chunk_bytes, to, {format, type, array.size, array.width});
    const io::buffer<u8> packed(job.memory(), chunk_bytes);
    for (u64 done = 0; done < array.data_bytes(); done += packed.size()) {
        const bytes some = packed.first(std::min(packed.size(), array.data_bytes() - done));
        array.source->read(array.offset_bytes + done, some);
        out.append(some);
    }
    out.finish();
}

}  // namespace plcp_em::format
