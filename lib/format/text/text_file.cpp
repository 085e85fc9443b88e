#include "format/text/text_file.hpp"

#include "format/file_kind.hpp"
#include "format/gzip.hpp"
#include "format/text/sequence_parser.hpp"
#include "format/views.hpp"
#include "io/file.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

text_file parse_sequences(io::job& job, const input_file& input, const text_options& how) {
    const std::string name = display_name(input);
    text_report report;
    std::unique_ptr<byte_stream> stream = open_stream(job, input);
    const_bytes chunk = stream->next();
    report.gzip = starts_gzip(chunk);
    if (report.gzip) {
        stream = gunzip(job, name, chunk, std::move(stream));
        chunk = stream->next();
    }
    refuse_foreign_encoding(name, chunk);

    const std::shared_ptr<io::file> parsed = io::open_temporary(job);
    io::writer out(job.memory(), chunk_bytes, *parsed);
    sequence_parser parser(name, how, out);
    for (; !chunk.empty(); chunk = stream->next()) parser.feed(chunk);
    report.records = parser.finish();
    out.flush();
    return {packed_array{renamed(parsed, name), 0, parsed->size(), 8}, report};
}

packed_array open_raw(const io::shared_source& file, unsigned symbol_bytes) {
    if (file->size() % symbol_bytes != 0) {
        throw input_error(file->name() + ": its " + to_string(file->size()) + " bytes are no whole number of " +
                          to_string(symbol_bytes) + "-byte symbols; check --format, and that the file is complete");
    }
    return {file, 0, file->size() / symbol_bytes, 8 * symbol_bytes};
}

packed_array open_unparsed(const io::shared_source& file, text_format format) {
    switch (format) {
        case text_format::int_vector:
            return open_any_int_vector(file);
        case text_format::uint16:
            return open_raw(file, 2);
        case text_format::uint32:
            return open_raw(file, 4);
        case text_format::uint64:
            return open_raw(file, 8);
        default:
            return open_raw(file, 1);
    }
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

text_file open_symbols(io::job& job, const input_file& input, text_format format) {
    text_file text{open_unparsed(open_seekable(job, input), format), {}};
    refuse_overlong(text.symbols);
    text.first_zero = find_symbol(job, text.symbols, 0);
    text.had_terminator = format == text_format::int_vector && text.first_zero == text.symbols.size - 1;
    if (text.had_terminator) {
        --text.symbols.size;
        text.first_zero.reset();
    }
    return text;
}

std::string doubt_about(const packed_array& text) {
    std::array<u8, 2> head{};
    if (text.size >= head.size()) text.source->read(0, head);
    const std::string kind = starts_gzip(head) ? "gzip" : head[0] == '>' ? "FASTA" : head[0] == '@' ? "FASTQ" : "";
    return kind.empty() ? "" : "it starts like " + kind + ", but is taken byte for byte; see --format";
}

}  // namespace

text_file open_text(io::job& job, const input_file& input, const text_options& how) {
    const text_format format = how.format == text_format::by_extension ? format_by_extension(input.name) : how.format;
    const bool parsed = format == text_format::fasta || format == text_format::fastq;
    text_file text = parsed ? parse_sequences(job, input, {format, how.keep_case}) : open_symbols(job, input, format);
    if (parsed) refuse_overlong(text.symbols);
    text.report.format = format;
    text.report.symbols = text.symbols.width == 8 ? alphabet::bytes : alphabet::integers;
    text.report.length = text.symbols.size;
    if (how.format == text_format::by_extension && format == text_format::raw) text.doubt = doubt_about(text.symbols);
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
