#include "format/text/text_file.hpp"

#include "format/compression/unpack.hpp"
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
    return format == text_format::fasta || format == text_format::fastq || format == text_format::lines;
}

/// Returns the records, of which `records_before` came from earlier files. `out` writes to `parsed`.
u64 parse_file(io::job& job, byte_stream& in, text_format format, const inputs& how, spool& parsed, io::writer& out,
               u64 records_before) {
    refuse_wide_encoding(in.name(), as_chars(in.peek()));
    warn_about_format(job, in.name(), as_chars(in.peek()), format);
    if (format == text_format::lines) return copy_lines(job, in, parsed, out);
    sequence_parser parser(job, in.name(), {format, how.text_form.keep_case}, out, how.shape, records_before);
    parsed.fill(in, [&](const_bytes chunk) { parser.feed(chunk); });
    return parser.finish();
}

text_file parse_sequences(io::job& job, const inputs& how, const std::string& name) {
    spool parsed(job, name, io::max_symbols - 1);
    io::writer out(job.memory(), chunk_bytes, parsed);
    u64 records = 0;
    for (const input_file& input : how.text) {
        const std::unique_ptr<byte_stream> stream = unpacked(job, open_stream(job, input));
        text_report read{format_of(input, how.text_form)};
        const u64 before = parsed.size();
        read.records = parse_file(job, *stream, read.format, how, parsed, out, records);
        out.flush();
        const u64 joints = how.shape == string_shape::collection ? read.records : std::min<u64>(records, 1);
        read.length = parsed.size() - before - joints;
        records += read.records;
        note_text(job, input, stream->compression(), read);
    }
    return {{parsed.contents(), 0, parsed.size(), 8}};
}

void refuse_conflicts(const inputs& how, bool parsed) {
    const input_file& first = how.text[0];
    const text_options& form = how.text_form;
    if (how.shape != string_shape::collection && (form.both_strands || form.format == text_format::lines)) {
        throw input_error(first.name + (form.both_strands ? ": both strands" : ": lines") +
                          " are strings of a collection; give `inputs::shape = collection`");
    }
    if (form.separator && how.shape != string_shape::collection)
        throw input_error(first.name +
                          ": a separator ends the strings of a collection; give `inputs::shape = collection`");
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

text_file open_text(io::job& job, const inputs& how, const std::optional<byte_codes>& letters) {
    const input_file& first = how.text.at(0);
    const bool parsed = holds_sequences(format_of(first, how.text_form));
    refuse_conflicts(how, parsed);
    const std::string name = display_name(first) + (how.text.size() > 1 ? " and the files behind it" : "");
    text_file text = parsed ? parse_sequences(job, how, name) : open_symbol_files(job, how, name);
    text.has_records = parsed;
    if (letters && parsed) text.symbols = recoded(text.symbols, *letters);
    if (how.text_form.both_strands) text.symbols = with_both_strands(job, text.symbols);
    return text;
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

void refuse_zeros(const text_file& text) {
    if (!text.first_zero) return;
    const std::string where = to_string(*text.first_zero);
    throw input_error(text.symbols.name() +
                      (text.symbols.width == 8 ? ": holds a zero byte at offset " : ": holds a 0 at position ") +
                      where + ", and an sdsl index keeps 0 for its terminator; replace it with an unused symbol " +
                      "(tr '\\0' '\\1'), or use plcp-em build, lcp or bwt, which accept it");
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
