#include "format/corpus/corpus.hpp"

#include "format/byte_order.hpp"
#include "format/compression/unpack.hpp"
#include "format/corpus/json_lines.hpp"
#include "format/file_kind.hpp"
#include "format/text/byte_vectors.hpp"
#include "format/text/symbol_files.hpp"
#include "format/text/warnings.hpp"

namespace plcp_em::format {
namespace {

std::unique_ptr<byte_stream> open_documents(io::job& job, const input_file& file, const text_options& how) {
    std::unique_ptr<byte_stream> stream = open_stream_in_phase(job, file);
    if (how.no_unpack || how.format == text_format::raw) return stream;
    return unpacked(job, std::move(stream), "`text_options::no_unpack`");
}

text_format document_format_of(const input_file& file, std::string_view head, const text_options& how) {
    if (how.format == text_format::raw || how.format == text_format::jsonl) return how.format;
    if (starts_like_npy(head)) return text_format::npy;
    if (how.format != text_format::by_extension) return how.format;
    if (has_extension(unpacked_name(file.name), {"jsonl", "ndjson", "json"})) return text_format::jsonl;
    if (has_extension(unpacked_name(file.name), {"npy"})) return text_format::npy;
    return has_extension(unpacked_name(file.name), {"txt"}) && !how.separator ? text_format::lines : how.format;
}

u64 swapped_bytes(u64 value, unsigned size) {
    return __builtin_bswap64(value) >> (64 - 8 * size);
}

/// Gives NUL a code of its own.
packed_array without_nul(io::job& job, const corpus& read, u64 documents, nul_codes codes) {
    const byte_histogram counts = histogram_of(job, read.text);
    if (counts[0] == documents) return read.text;
    const u64 unused = codes == nul_codes::narrow
                           ? static_cast<u64>(std::find(counts.begin(), counts.end(), 0) - counts.begin())
                           : 256;
    const unsigned width = unused < 256 ? 8 : 16;
    job.begin_phase("recode text", read.text.size);
    spool copy(job, read.text.name(), 2 * io::max_symbols);
    io::writer out(job.memory(), chunk_bytes, copy);
    io::bit_writer bits(out);
    document_reader list(job, read.documents);
    u64 end = list.next().symbols;
    array_reader(job, read.text, chunk_bytes).scan(0, read.text.size, [&](u64 position, u64 byte) {
        bits.put(position != end && byte < unused ? byte + 1 : byte, width);
        if (position != end || end + 1 == read.text.size) return;
        const u64 symbols = list.next().symbols + 1;
        end += symbols;
        job.advance(symbols);
    });
    bits.finish();
    out.flush();
    return {copy.contents(), 0, read.text.size, width};
}

}  // namespace

corpus_file::corpus_file(io::job& job, const input_file& file, const text_options& how)
    : in(job, open_documents(job, file, how)), format(document_format_of(file, as_chars(in.peek()), how)) {
    if (has_characters()) {
        if (!marked_encoding(as_chars(in.peek())).empty()) refuse_wide_encoding(in.from(), as_chars(in.peek()));
        if (!how.separator) return;
        throw input_error(in.name() +
                          ": has a document on each line, and needs no separator; leave out `text_options::separator`");
    }
    if (format == text_format::npy) {
        npy = read_npy_header(io::memory_source(in.name(), in.peek()));
        if (npy->rows)
            throw input_error(in.name() +
                              ": is a NumPy array of two dimensions, whose rows cannot be cut; save array.ravel()");
        in.drop(npy->data_offset);
    }
    symbol_bytes = npy ? npy->value_bytes() : symbol_bytes_of(format);
    if (npy || format == text_format::raw || symbol_bytes > 1) return;
    throw input_error(in.name() +
                      ": is not known as a file of documents; give `text_options::format = jsonl`, lines, or for "
                      "tokens uint16, uint32, uint64 or raw");
}

file_totals corpus_reader::read(corpus_file& file, std::string_view new_field) {
    if (symbol_bytes_ != 0 && (file.symbol_bytes != symbol_bytes_ || file.has_characters() != has_characters_))
        throw input_error(file.in.name() +
                          ": has another kind or size of symbols than the files before it; give all one");
    symbol_bytes_ = file.symbol_bytes;
    has_characters_ = file.has_characters();
    const u64 documents = out_.documents(), text_bytes = out_.text_bytes();
    u64 bad_lines = 0;
    if (file.format == text_format::jsonl) {
        bad_lines = read_json_lines(file.in, *how_, new_field, out_);
    } else {
        warn_about_format(*job_, file.in.from(), as_chars(file.in.peek()), file.format);
        file.format == text_format::lines ? read_lines(file.in) : read_tokens(file);
    }
    if (bad_lines > 0) {
        job_->warn(file.in.name() + ": " + std::to_string(bad_lines) +
                   " of its lines are malformed or lack the string '" + how_->field + "', and are no documents");
    }
    return {out_.documents() - documents, out_.text_bytes() - text_bytes, bad_lines, file.in.checksum()};
}

/// As `copy_lines` has them.
void corpus_reader::read_lines(stream_reader& in) {
    for (u64 last_end = 0;; last_end = in.offset()) {
        document line;
        line.gap = in.accept(byte_order_mark) ? byte_order_mark.size() : 0;
        if (in.peek().empty()) return;
        for (const_bytes some; !(some = in.peek()).empty() && some[0] != '\n' && some[0] != '\r';) {
            const size_t count =
                std::max<size_t>(count_leading(some, [](auto each) { return (each != '\n') & (each != '\r'); }), 1);
            out_.put(some.first(count));
            in.drop(count);
        }
        line.stored = in.offset() - last_end - line.gap;
        line.rest = in.accept("\r") ? 1 : 0;
        line.rest += in.accept("\n") ? 1U : 0U;
        if (last_end > 0) std::swap(line.gap, line.head);  // only the file's own mark outlives its line
        out_.add(line, 1);
    }
}

void corpus_reader::read_tokens(corpus_file& file) {
    stream_reader& in = file.in;
    const unsigned size = file.symbol_bytes;
    const u64 separator = how_->separator.value_or(0), start = in.offset();
    if (separator > low_mask(u64{8} * size)) {
        throw input_error(in.name() + ": its symbols of " + std::to_string(8 * size) +
                          " bits cannot be the separator " + std::to_string(separator) +
                          "; check `text_options::separator` and `text_options::format`");
    }
    document open;
    for (const_bytes some; (some = in.peek(size)).size() >= size; in.drop(size)) {
        u64 token = 0;
        std::memcpy(&token, some.data(), size);
        if (file.npy && file.npy->is_big_endian()) token = swapped_bytes(token, size);
        if (token == separator) {
            open.rest = size;
            out_.add(std::exchange(open, {}), size);
            has_separator_ = true;
            continue;
        }
        token += token < separator ? 1 : 0;
        out_.put(bytes_of(token).first(size));
        open.stored += size;
    }
    if (open.stored > 0) out_.add(open, size);
    if (in.peek().empty() && (!file.npy || file.npy->size == (in.offset() - start) / size)) return;
    throw input_error(in.name() +
                      (file.npy ? ": does not hold the values that its header states" : ": ends within a token") +
                      "; check `text_options::format`, and that the file is complete");
}

corpus corpus_reader::finish(nul_codes codes) {
    const document_writer::result files = out_.finish();
    const unsigned size = std::max(symbol_bytes_, 1U);
    corpus read{{files.text, 0, out_.text_bytes() / size, 8 * size}, files.list};
    if (read.text.size >= io::max_symbols)
        throw input_error(read.text.name() + ": holds more than the limit of 2^44 symbols; split the corpus");
    if (read.text.size == 0) return read;
    if (has_characters_) read.text = without_nul(*job_, read, out_.documents(), codes);
    if (!has_characters_ && !has_separator_) {
        job_->warn(read.text.name() + ": has no separator " + std::to_string(how_->separator.value_or(0)) +
                   ", so each file is taken as one document; name the right one with `text_options::separator`");
    }
    return read;
}

}  // namespace plcp_em::format
