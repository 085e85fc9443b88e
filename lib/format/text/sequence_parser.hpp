// FASTA and FASTQ to plain text, a chunk at a time and in constant memory.
//
//   FASTA:  >header, then lines of sequence; a line that starts with ';' or '#' is a comment
//   FASTQ:  @header, lines of sequence, +header, then lines with as many qualities as the sequence has symbols
//
// A line of qualities may start with '@' or '+', so only that count tells where a FASTQ record ends.
#pragma once

#include <string>

#include "io/scratch/stream.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em::format {

/// What joins two records of one string. In a collection a 0 ends each.
constexpr u8 record_separator = 1;

class sequence_parser {
  public:
    /// `how.format` is `fasta` or `fastq`. The text goes to `out`, behind `records_before` records.
    sequence_parser(io::job& job, std::string name, const text_options& how, io::writer& out,
                    string_shape shape = string_shape::linear, u64 records_before = 0);

    /// Writes the first word of each header to `names`, a line each.
    void list_names(io::writer& names) { names_ = &names; }
    /// Chunks may end anywhere. Throws an `input_error` that names the line of the first fault.
    void feed(const_bytes chunk);
    /// Checks that the file ends well, and returns the number of records. Only a collection counts empty ones.
    u64 finish();

  private:
    /// What the current line holds. It is `blank` until its first visible character.
    enum class line_kind { blank, comment, header, repeated_header, symbols, qualities };
    /// How far the current record has come.
    enum class record_part { none, sequence, qualities };

    void take(u8 byte);
    /// Within a line, these take some bytes that need no thought, and return how many.
    size_t take_plain_bytes(const_bytes chunk);
    size_t take_letters(const_bytes chunk);
    void end_line(u8 byte);
    bool skips_byte_order_mark(u8 byte);
    line_kind classify_fasta_line(u8 first);
    line_kind classify_fastq_line(u8 first);
    line_kind take_stray_line(u8 first);
    void look_for_header(const_bytes chunk);
    line_kind start_record();
    void take_symbol(u8 byte);
    void take_quality(u8 byte);
    void take_name(u8 byte);

    [[noreturn]] void refuse_missing_header(u8 first) const;
    [[noreturn]] void refuse_symbol(u8 byte) const;
    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy) const;

    io::job* job_;
    std::string name_;
    text_options how_;
    io::writer *out_, *names_ = nullptr;
    bool ends_records_;

    line_kind line_ = line_kind::blank;
    record_part part_ = record_part::none;
    u8 previous_byte_ = 0;
    size_t mark_bytes_ = 0;  // of a byte-order mark that has begun
    u64 line_number_ = 1;
    u64 records_before_, records_ = 0;
    u64 symbols_ = 0, qualities_ = 0;  // of the current record
    /// The first word of the current header line.
    struct read_name {
        u64 hash = 0;
        bool has_ended = false;
    } read_;
    u64 record_name_hash_ = 0;
    bool has_warned_ = false;
    /// A first line that is no header. The file is refused, and what follows tells whether it has one at all.
    struct stray_text {
        u8 first;
        u64 bytes_to_search;
    };
    std::optional<stray_text> stray_;
};

}  // namespace plcp_em::format
