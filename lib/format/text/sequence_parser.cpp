#include "format/text/sequence_parser.hpp"

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "format/text/byte_vectors.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

constexpr auto mark_start = static_cast<u8>(byte_order_mark[0]);

constexpr bool is_visible(u8 byte) {
    return byte > ' ' && byte <= '~';
}

constexpr bool is_blank(u8 byte) {
    return byte == ' ' || byte == '\t' || byte == '\v' || byte == '\f';
}

constexpr bool is_header_mark(u8 byte) {
    return byte == '>' || byte == '@';
}

constexpr u8 upper_case(u8 byte) {
    return byte >= 'a' && byte <= 'z' ? static_cast<u8>(byte - 'a' + 'A') : byte;
}

/// Letters, stops and gaps.
constexpr bool is_usual(u8 byte) {
    return static_cast<u8>((byte | ' ') - 'a') < 26 || byte == '*' || byte == '-' || byte == '.';
}

}  // namespace

sequence_parser::sequence_parser(io::job& job, std::string name, const text_options& how, io::writer& out,
                                 string_shape shape, u64 records_before)
    : job_(&job),
      name_(std::move(name)),
      how_(how),
      out_(&out),
      ends_records_(shape == string_shape::collection),
      records_before_(records_before) {}

void sequence_parser::feed(const_bytes chunk) {
    while (!chunk.empty() && !stray_) {
        const size_t count = take_plain_bytes(chunk);
        if (count == 0) take(chunk[0]);
        chunk = chunk.subspan(std::max<size_t>(count, 1));
        previous_byte_ = chunk.data()[-1];
    }
    if (stray_) look_for_header(chunk);
}

void sequence_parser::look_for_header(const_bytes chunk) {
    const char mark = how_.format == text_format::fasta ? '>' : '@';
    const std::string_view next = as_chars(chunk).substr(0, stray_->bytes_to_search);
    if (next.find(mark) != std::string_view::npos)
        refuse(std::string("text stands before the first '") + mark + "', and belongs to no record", "remove it");
    stray_->bytes_to_search -= next.size();
    if (stray_->bytes_to_search == 0) refuse_missing_header(stray_->first);
}

size_t sequence_parser::take_plain_bytes(const_bytes chunk) {
    if (line_ == line_kind::symbols) return take_letters(chunk);
    if (line_ == line_kind::qualities) {
        const size_t count = std::min(count_leading(chunk, [](auto some) { return (some > ' ') & (some <= '~'); }),
                                      symbols_ - qualities_);
        qualities_ += count;
        return count;
    }
    const bool needs_names = how_.format == text_format::fastq || names_ != nullptr;  // FASTQ compares them
    const bool is_ignored = line_ != line_kind::blank && (!needs_names || read_.has_ended);
    return is_ignored ? count_leading(chunk, [](auto some) { return some > '\r'; }) : 0;
}

size_t sequence_parser::take_letters(const_bytes chunk) {
    std::array<u8, 512> upper;
    const size_t count = count_leading(chunk.first(std::min(chunk.size(), upper.size())),
                                       [](auto some) { return ((some | ' ') - 'a') < 26; });
    for (size_t i = 0; i < count && !how_.keep_case; i += sizeof(u64))
        store_word(&upper[i], load_word(&chunk[i]) & 0xdfdfdfdfdfdfdfdf);
    out_->write({how_.keep_case ? chunk.data() : upper.data(), count});
    symbols_ += count;
    return count;
}

u64 sequence_parser::finish() {
    if (stray_) refuse_missing_header(stray_->first);
    end_line('\n');
    if (how_.format == text_format::fastq && part_ != record_part::none) {
        throw input_error(name_ + ": the last record is cut off, with " + to_string(symbols_) + " symbols and " +
                          to_string(qualities_) + " qualities; fetch the file again, or remove that record");
    }
    if (records_ == 0) throw input_error(name_ + ": holds no sequence; check that it is the right file");
    if (ends_records_) out_->put(u8{0});
    return records_;
}

void sequence_parser::take(u8 byte) {
    if (byte == '\n' || byte == '\r') return end_line(byte);
    if (line_ == line_kind::blank) {
        if (skips_byte_order_mark(byte) || is_blank(byte)) return;
        line_ = how_.format == text_format::fasta ? classify_fasta_line(byte) : classify_fastq_line(byte);
        if (line_ == line_kind::header || line_ == line_kind::repeated_header) return;
    }
    if (line_ == line_kind::header || line_ == line_kind::repeated_header) return take_name(byte);
    if (line_ == line_kind::comment || is_blank(byte)) return;
    line_ == line_kind::symbols ? take_symbol(byte) : take_quality(byte);
}

void sequence_parser::end_line(u8 byte) {
    if (mark_bytes_ > 0) refuse_symbol(mark_start);
    if (line_ == line_kind::header) record_name_hash_ = read_.hash;
    if (line_ == line_kind::header && names_ != nullptr) names_->put('\n');
    if (line_ == line_kind::repeated_header && read_.hash != 0 && read_.hash != record_name_hash_) {
        refuse("the '+' line names another read than the '@' line", "repair or remove that record");
    }
    read_ = {};
    if (part_ == record_part::qualities && qualities_ == symbols_) part_ = record_part::none;
    if (byte != '\n' || previous_byte_ != '\r') ++line_number_;
    line_ = line_kind::blank;
}

/// A mark may start any line, since files are joined with `cat`.
bool sequence_parser::skips_byte_order_mark(u8 byte) {
    if (byte != static_cast<u8>(byte_order_mark[mark_bytes_])) {
        if (mark_bytes_ > 0) refuse_symbol(mark_start);
        return false;
    }
    mark_bytes_ = (mark_bytes_ + 1) % byte_order_mark.size();
    return true;
}

sequence_parser::line_kind sequence_parser::classify_fasta_line(u8 first) {
    if (first == '>') return start_record();
    if (first == ';' || first == '#') return line_kind::comment;
    if (part_ == record_part::none) return take_stray_line(first);
    return line_kind::symbols;
}

sequence_parser::line_kind sequence_parser::classify_fastq_line(u8 first) {
    if (part_ == record_part::qualities) return line_kind::qualities;
    if (part_ == record_part::none) {
        if (first != '@') return take_stray_line(first);
        return start_record();
    }
    if (first != '+') return line_kind::symbols;
    part_ = record_part::qualities;
    return line_kind::repeated_header;
}

sequence_parser::line_kind sequence_parser::take_stray_line(u8 first) {
    if (records_ > 0 || is_header_mark(first)) refuse_missing_header(first);
    stray_ = {first, mib};
    return line_kind::comment;
}

sequence_parser::line_kind sequence_parser::start_record() {
    part_ = record_part::sequence;
    symbols_ = qualities_ = 0;
    if (ends_records_ && records_++ > 0) out_->put(u8{0});
    return line_kind::header;
}

void sequence_parser::take_symbol(u8 byte) {
    if (!is_usual(byte)) {
        if (!is_visible(byte) || is_header_mark(byte) || byte == '#') refuse_symbol(byte);
        if (!std::exchange(has_warned_, true)) {
            job_->warn(name_ + ": line " + to_string(line_number_) + ": " + describe_byte(byte) +
                       " is no letter, but is taken as sequence; remove numbers and comments that are not");
        }
    }
    // In one string a record counts from its first symbol on, so an empty one leaves no trace.
    if (symbols_++ == 0 && !ends_records_ && records_before_ + records_++ > 0 && !how_.no_separator)
        out_->put(record_separator);
    out_->put(how_.keep_case ? byte : upper_case(byte));
}

void sequence_parser::take_name(u8 byte) {
    read_.has_ended = read_.has_ended || (is_blank(byte) && read_.hash != 0);
    if (read_.has_ended || is_blank(byte)) return;
    read_.hash = mix(read_.hash + byte) | 1;
    if (line_ == line_kind::header && names_ != nullptr) names_->put(byte);
}

void sequence_parser::take_quality(u8 byte) {
    if (!is_visible(byte)) refuse(describe_byte(byte) + " is no quality", "repair or remove that record");
    if (++qualities_ <= symbols_) return;
    refuse("the qualities do not match the " + to_string(symbols_) + " symbols of their sequence",
           "repair or remove that record");
}

void sequence_parser::refuse_missing_header(u8 first) const {
    const bool fasta = how_.format == text_format::fasta;
    const std::string cause = std::string(fasta ? "a FASTA record starts with '>'" : "a FASTQ record starts with '@'") +
                              ", not with " + describe_byte(first);
    if (records_ > 0) refuse(cause, "repair or remove that record");
    if (is_header_mark(first))
        refuse(cause, fasta ? "try `text_options::format = fastq`" : "try `text_options::format = fasta`");
    refuse(cause, "add a header line, or take the file byte for byte with `text_options::format = raw`");
}

void sequence_parser::refuse_symbol(u8 byte) const {
    refuse(describe_byte(byte) + " cannot be part of a sequence",
           is_header_mark(byte) ? "a header needs a line of its own, behind a complete record"
                                : "remove it, or take the file byte for byte with `text_options::format = raw`");
}

void sequence_parser::refuse(const std::string& cause, const std::string& remedy) const {
    throw input_error(name_ + ": line " + to_string(line_number_) + ": " + cause + "; " + remedy);
}

}  // namespace plcp_em::format
