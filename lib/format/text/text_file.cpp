#include "format/text/text_file.hpp"

#include "format/compression/unpack.hpp"
#include "format/file_kind.hpp"
#include "format/spool.hpp"
#include "format/text/doubts.hpp"
#include "format/text/lines.hpp"
#include "format/text/sequence_parser.hpp"
#include "format/text/strands.hpp"
#include "format/views.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

text_format format_of(const input_file& input, const text_options& how) {
    return how.format == text_format::by_extension ? format_by_extension(input.name) : how.format;
}

bool holds_sequences(text_format format) {
    return format == text_format::fasta || format == text_format::fastq || format == text_format::lines;
}

void note_text(io::job& job, const input_file& input, const std::string& compression, text_report read) {
    read.gzip = compression == "gzip";
    job.facts().files.push_back({file_role::text, input.name, name_of(read.format), compression, "", read});
}

/// Returns the records, of which `records_before` came from earlier files.
u64 parse_file(io::job& job, byte_stream& in, text_format format, const inputs& how, io::writer& out,
               u64 records_before) {
    refuse_wide_encoding(in.name(), as_chars(in.peek()));
    if (format == text_format::lines) {
        doubt_lines(job, in);
        return copy_lines(job, in, out);
    }
    sequence_parser parser(job, in.name(), {format, how.text_form.keep_case}, out, how.shape, records_before);
    for (const_bytes chunk = in.next(); !chunk.empty(); chunk = in.next()) parser.feed(chunk);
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
        read.records = parse_file(job, *stream, read.format, how, out, records);
        out.flush();
        const u64 joints = how.shape == string_shape::collection ? read.records : std::min<u64>(records, 1);
        read.length = parsed.size() - before - joints;
        records += read.records;
        note_text(job, input, stream->compression(), read);
    }
    return {{parsed.contents(), 0, parsed.size(), 8}};
}

/// 0 if the file tells.
unsigned symbol_bytes_of(text_format format) {
    switch (format) {
        case text_format::int_vector:
            return 0;
        case text_format::uint16:
            return 2;
        case text_format::uint32:
            return 4;
        case text_format::uint64:
            return 8;
        default:
            return 1;
    }
}

packed_array open_raw(const io::shared_source& file, unsigned symbol_bytes) {
    if (file->size() % symbol_bytes != 0) {
        throw input_error(file->name() + ": its " + to_string(file->size()) + " bytes are no whole number of " +
                          to_string(symbol_bytes) + "-byte symbols; check --format, and that the file is complete");
    }
    return {file, 0, file->size() / symbol_bytes, 8 * symbol_bytes};
}

std::optional<u64> find_zero_byte(io::job& job, const packed_array& text) {
    io::reader in(job.memory(), chunk_bytes);
    in.open(*text.source, text.offset_bytes, text.offset_bytes + text.size);
    for (u64 position = 0; position < text.size;) {
        const const_bytes chunk = in.peek(1);
        const auto* zero = static_cast<const u8*>(std::memchr(chunk.data(), 0, chunk.size()));
        if (zero != nullptr) return position + static_cast<u64>(zero - chunk.data());
        position += chunk.size();
        in.drop(chunk.size());
        job.advance(chunk.size());
    }
    return std::nullopt;
}

std::optional<u64> find_symbol(io::job& job, const packed_array& text, u64 symbol) {
    job.begin_phase("scan text", text.size);
    if (text.width == 8 && symbol == 0) return find_zero_byte(job, text);
    array_reader in(job.memory(), text, chunk_bytes);
    std::optional<u64> found;
    for (u64 first = 0; first < text.size && !found; first += chunk_bytes) {
        in.for_each(first, std::min(first + chunk_bytes, text.size), [&](u64 position, u64 value) {
            if (value == symbol && !found) found = position;
        });
        job.advance(chunk_bytes);
    }
    return found;
}

void refuse_overlong(const packed_array& text) {
    if (text.size < io::max_symbols) return;
    throw input_error(text.name() + ": holds " + to_string(text.size) +
                      " symbols, which with the terminator is past the limit of 2^40; split the text");
}

text_file open_symbols(io::job& job, const input_file& input, const inputs& how) {
    const text_format format = format_of(input, how.text_form);
    const unsigned symbol_bytes = symbol_bytes_of(format);
    const packing packed = how.text_form.format == text_format::raw ? packing::as_it_is : packing::by_content;
    const auto [file, compression] = open_seekable(job, input, packed, symbol_bytes);
    text_file text{symbol_bytes == 0 ? open_any_int_vector(file, how.fixed_width.value_or(8))
                                     : open_raw(file, symbol_bytes)};
    refuse_overlong(text.symbols);
    text.first_zero = find_symbol(job, text.symbols, 0);
    text.had_terminator = format == text_format::int_vector && text.first_zero == text.symbols.size - 1;
    if (text.had_terminator) {
        --text.symbols.size;
        text.first_zero.reset();
    }
    if (format == text_format::int_vector) doubt_vector_text(job, text, how);
    if (format == text_format::raw && packed == packing::by_content) doubt_raw_text(job, *file, how);
    note_text(job, input, compression, {format, text.kind(), false, 0, text.symbols.size});
    if (how.shape != string_shape::collection) return text;
    if (!text.first_zero && how.text.size() == 1 && format == text_format::raw && packed == packing::by_content) {
        job.warn(file->name() +
                 ": has no 0 to end a string, so it is taken as one; give --format lines for a string on each line, or "
                 "--format raw");
    }
    const bool is_ended = text.symbols.size > 0 && text.symbols.at(text.symbols.size - 1) == 0;
    return {is_ended ? text.symbols : with_terminator(text.symbols)};
}

/// One after the other, and so one open at a time.
text_file join_symbols(io::job& job, const inputs& how, const std::string& name) {
    text_file whole{{}};
    std::optional<spool> joined;
    io::writer out(job.memory(), chunk_bytes);
    io::bit_writer bits(out);
    for (const input_file& input : how.text) {
        const text_file part = open_symbols(job, input, how);
        const packed_array& symbols = part.symbols;
        if (!joined) {
            whole.symbols.width = symbols.width;
            out.open(joined.emplace(job, name, io::max_symbols / 8 * symbols.width));
        } else if (symbols.width != whole.symbols.width) {
            throw input_error(symbols.name() + ": has symbols of " + to_string(symbols.width) +
                              " bits, and the files before it of " + to_string(whole.symbols.width) +
                              "; give all one width");
        }
        if (!whole.first_zero && part.first_zero) whole.first_zero = whole.symbols.size + *part.first_zero;
        whole.symbols.size += symbols.size;
        array_reader(job, symbols, chunk_bytes).scan(0, symbols.size, [&](u64, u64 symbol) {
            bits.put(symbol, symbols.width);
        });
    }
    bits.finish();
    out.flush();
    whole.symbols.source = joined->contents();
    refuse_overlong(whole.symbols);
    return whole;
}

}  // namespace

text_file open_text(io::job& job, const inputs& how) {
    const input_file& first = how.text.at(0);
    if (how.shape != string_shape::collection &&
        (how.text_form.both_strands || how.text_form.format == text_format::lines)) {
        throw input_error(first.name + (how.text_form.both_strands ? ": both strands" : ": lines") +
                          " are strings of a collection; give --collection");
    }
    const bool parsed = holds_sequences(format_of(first, how.text_form));
    for (const input_file& other : how.text) {
        if (holds_sequences(format_of(other, how.text_form)) == parsed) continue;
        throw input_error((parsed ? other : first).name + ": is not named as FASTA or FASTQ, but " +
                          (parsed ? first : other).name + " is; name one format for all with --format");
    }
    const std::string name = display_name(first) + (how.text.size() > 1 ? " and the files behind it" : "");
    text_file text = parsed                 ? parse_sequences(job, how, name)
                     : how.text.size() == 1 ? open_symbols(job, first, how)
                                            : join_symbols(job, how, name);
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
    if (text.symbols.width == 64 && find_symbol(job, text.symbols, ~u64{0})) {
        throw input_error(text.symbols.name() + ": holds both 0 and 2^64 - 1, which leaves no room for the " +
                          "terminator below them; renumber the symbols");
    }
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
    io::reader in(job.memory(), chunk_bytes);
    io::writer out(job.memory(), chunk_bytes, to);
    write_vector_header(out, format, type, array.size, array.width);
    in.open(*array.source, array.offset_bytes, array.offset_bytes + array.data_bytes());
    io::copy(in, out);
    for (u64 written = array.data_bytes(); written % 8 != 0; ++written) out.put(u8{0});
    out.flush();
}

}  // namespace plcp_em::format
