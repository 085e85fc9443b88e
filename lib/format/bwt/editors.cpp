#include "format/bwt/editors.hpp"

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "format/spool.hpp"
#include "io/job.hpp"

namespace plcp_em::format {

void check_encoding(io::job& job, const seekable_file& bwt, const byte_histogram& counts, string_shape shape) {
    if (counts[0] < 2 || 2 * counts[0] + 2 < bwt.source->size())
        return;  // wide letters have a zero in every other byte
    const std::string head = head_of(*bwt.source, 4), encoding = wide_encoding(head);
    if (shape != string_shape::circular && counts['$'] + counts['#'] > 0) refuse_wide_encoding(bwt.from(), head);
    if (shape == string_shape::linear || encoding.empty()) return;
    job.warn(bwt.source->name() + ": is taken byte for byte (`bwt_options::format = raw`), but may be encoded in " +
             conversion_from(encoding, bwt.from()));
}

void undo_crlf(io::job& job, bwt_file& file, byte_histogram& counts) {
    if (file.terminator != u8{'\n'} || counts['\r'] == 0 || counts['\r'] != counts['\n']) return;
    const packed_array& bwt = file.symbols;
    job.begin_phase("scan BWT", 0);
    spool copy(job, bwt.name(), io::max_symbols);
    io::writer out(job.memory(), chunk_bytes, copy);
    array_reader in(job, bwt, chunk_bytes);
    in.announce(0, bwt.size);
    u8 previous = 0;
    for (u64 first = 0; first < bwt.size;) {
        const const_bytes some = in.bytes_from(first, bwt.size);
        for (const u8 byte : some) {
            if ((byte == '\n') != (std::exchange(previous, byte) == '\r')) return;  // the strings have CRs of their own
            if (byte != '\r') out.put(byte);
        }
        first += some.size();
    }
    out.flush();
    file.symbols = {copy.contents(), 0, copy.size(), 8};
    file.remarks += ", CR LF read as LF";
    counts['\r'] = 0;
}

void check_line_ends(io::job& job, const bwt_file& file, const byte_histogram& counts, const inputs& how) {
    const packed_array& bwt = file.symbols;
    const u64 line_ends = counts['\n'] + counts['\r'];
    if (file.format == bwt_format::ropebwt && how.order.empty() && line_ends + count_of(counts, "acgtn") > 0) {
        throw input_error(bwt.name() +
                          ": holds line breaks or lower case, but ropebwt's text is one line of $ACGTN; undo that");
    }
    if (line_ends == 0 || how.bwt_form.format == bwt_format::raw || how.bwt_form.terminator == u8{'\n'}) return;
    const auto last = static_cast<u8>(bwt.at(bwt.size - 1));
    if (file.terminator == u8{'\n'}) {
        if (!is_white_space(last) && counts['\r'] == 0) return;
        job.warn(bwt.name() +
                 ": each newline is read as a terminator, but an editor may have added a last one, or CRs; remove "
                 "those, or give `bwt_options::terminator = 10`");
    } else if ((how.bwt_form.primary && last == '\n' && counts['\n'] == 1) ||
               (count_of(counts, "$#ACGTNacgtn") + line_ends == bwt.size && count_of(counts, "ACGT") > line_ends)) {
        job.warn(bwt.name() + ": its line ends are read as symbols; remove them, or give `bwt_options::format = raw`");
    }
}

std::string doubt_about_line_ends(const bwt_file& file, const byte_histogram& counts) {
    const bool lacks_terminator =
        file.terminator ? file.terminator == u8{'\n'} : counts[0] + count_of(counts, "$#") == 0;
    if (counts['\n'] == 0 && counts['\r'] > 0 && lacks_terminator)
        return ". It holds CRs but no newline; if its line ends were changed, give `bwt_options::terminator = 13`";
    if (file.terminator != u8{'\n'}) return "";
    if (counts['\r'] > 0)
        return ". Its terminators are newlines, and it holds CRs; if its line ends were changed, that is the cause";
    if (file.symbols.at(file.symbols.size - 1) != '\n') return "";
    return ". Its terminators are newlines, and it ends in one; if an editor has added line ends, that is the cause";
}

}  // namespace plcp_em::format
