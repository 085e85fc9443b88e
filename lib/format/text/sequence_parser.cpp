#include "format/text/sequence_parser.hpp"

#include <array>

namespace plcp_em::format {
namespace {

using std::to_string;

constexpr std::array<u8, 3> byte_order_mark = {0xef, 0xbb, 0xbf};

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

}  // namespace

std::string describe_byte(u8 byte) {
    if (is_visible(byte)) return {'\'', static_cast<char>(byte), '\''};
    constexpr const char* digits = "0123456789abcdef";
    return std::string("byte 0x") + digits[byte / 16] + digits[byte % 16];
}

sequence_parser::sequence_parser(std::string name, const text_options& how, io::writer& out)
    : name_(std::move(name)), how_(how), out_(&out) {}

void sequence_parser::feed(const_bytes chunk) {
    for (const u8 byte : chunk) {
        take(byte);
        previous_byte_ = byte;
    }
}

u64 sequence_parser::finish() {
    end_line('\n');
    if (how_.format == text_format::fastq && part_ != record_part::none) {
        throw input_error(name_ + ": the last record is cut off, with " + to_string(symbols_) + " symbols and " +
                          to_string(qualities_) + " qualities; fetch the file again, or remove that record");
    }
    if (records_ == 0) throw input_error(name_ + ": holds no sequence; check that it is the right file");
    return records_;
}

void sequence_parser::take(u8 byte) {
    if (byte == '\n' || byte == '\r') return end_line(byte);
    if (line_ == line_kind::blank) {
        if (skips_byte_order_mark(byte) || is_blank(byte)) return;
        line_ = how_.format == text_format::fasta ? classify_fasta_line(byte) : classify_fastq_line(byte);
    }
    if (line_ == line_kind::ignored || is_blank(byte)) return;
    if (line_ == line_kind::symbols) return take_symbol(byte);
    take_quality();
}

void sequence_parser::end_line(u8 byte) {
    if (mark_bytes_ > 0) refuse_symbol(byte_order_mark[0]);
    if (part_ == record_part::qualities && qualities_ == symbols_) part_ = record_part::none;
    if (byte != '\n' || previous_byte_ != '\r') ++line_number_;
    line_ = line_kind::blank;
}

/// A mark may start any line, since files are joined with `cat`.
bool sequence_parser::skips_byte_order_mark(u8 byte) {
    if (byte != byte_order_mark[mark_bytes_]) {
        if (mark_bytes_ > 0) refuse_symbol(byte_order_mark[0]);
        return false;
    }
    mark_bytes_ = (mark_bytes_ + 1) % byte_order_mark.size();
    return true;
}

sequence_parser::line_kind sequence_parser::classify_fasta_line(u8 first) {
    if (first == '>') return start_record();
    if (first == ';') return line_kind::ignored;
    if (part_ == record_part::none) refuse_missing_header(first);
    return line_kind::symbols;
}

sequence_parser::line_kind sequence_parser::classify_fastq_line(u8 first) {
    if (part_ == record_part::qualities) return line_kind::qualities;
    if (part_ == record_part::none) {
        if (first != '@') refuse_missing_header(first);
        return start_record();
    }
    if (first != '+') return line_kind::symbols;
    part_ = record_part::qualities;
    return line_kind::ignored;
}

sequence_parser::line_kind sequence_parser::start_record() {
    part_ = record_part::sequence;
    symbols_ = qualities_ = 0;
    return line_kind::ignored;
}

void sequence_parser::take_symbol(u8 byte) {
    if (!is_visible(byte) || is_header_mark(byte)) refuse_symbol(byte);
    // A record counts from its first symbol on, so an empty one leaves no trace.
    if (symbols_++ == 0 && records_++ > 0) out_->put(record_separator);
    out_->put(how_.keep_case ? byte : upper_case(byte));
}

void sequence_parser::take_quality() {
    if (++qualities_ <= symbols_) return;
    refuse("the qualities do not match the " + to_string(symbols_) + " symbols of their sequence",
           "repair or remove that record");
}

void sequence_parser::refuse_missing_header(u8 first) const {
    const bool fasta = how_.format == text_format::fasta;
    const std::string cause = std::string(fasta ? "a FASTA record starts with '>'" : "a FASTQ record starts with '@'") +
                              ", not with " + describe_byte(first);
    if (records_ > 0) refuse(cause, "repair or remove that record");
    if (is_header_mark(first)) refuse(cause, fasta ? "try --format fastq" : "try --format fasta");
    refuse(cause, "add a header line, or take the file byte for byte with --format raw");
}

void sequence_parser::refuse_symbol(u8 byte) const {
    refuse(describe_byte(byte) + " cannot be part of a sequence",
           is_header_mark(byte) ? "a header needs a line of its own, behind a complete record"
                                : "remove it, or take the file byte for byte with --format raw");
}

void sequence_parser::refuse(const std::string& cause, const std::string& remedy) const {
    throw input_error(name_ + ": line " + to_string(line_number_) + ": " + cause + "; " + remedy);
}

}  // namespace plcp_em::format
