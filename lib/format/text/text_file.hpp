// Texts in every format, as packed arrays. Only what must be parsed or comes from a pipe is copied, to scratch.
#pragma once

#include <optional>

#include "format/advice.hpp"
#include "format/sdsl/int_vector.hpp"
#include "format/views.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em::format {

struct text_file {
    packed_array symbols;                          ///< With no terminator, but a collection has all of its own.
    std::optional<u64> first_zero = std::nullopt;  ///< The position of the first symbol that is 0.
    /// Whether the file is an `int_vector` that ends in its only 0, as sdsl caches texts. `symbols` omits that 0.
    bool had_terminator = false;
    bool has_records = false;                        ///< Whether it is parsed from records or lines.
    u64 record_separators = 0;                       ///< How often byte 1 joins two of those.
    std::optional<origin> raw_bytes = std::nullopt;  ///< The file of `first_zero`, if each of its bytes is a symbol.
    bool has_both_strands = false;
    std::vector<u64> file_ends = {};  ///< Where each of several files ends in `symbols`, before strands are added.

    alphabet kind() const { return symbols.width == 8 ? alphabet::bytes : alphabet::integers; }
};

/// The format that `how` names, or else the file's extension.
text_format format_of(const input_file& input, const text_options& how);
/// Notes one file of a text in the job's report.
void note_text(io::job& job, const input_file& input, const std::string& compression, text_report read);

/// Reads the files of `how.text` as one, and notes each. The names of FASTA and FASTQ records go to `names`, a line
/// each, unless that is null. `letters` tells what the letters of records become.
text_file open_text(io::job& job, const inputs& how, io::writer* names = nullptr,
                    const std::optional<byte_codes>& letters = std::nullopt);
/// As `text_options::both_strands` asks.
void add_other_strands(io::job& job, text_file& text);

/// Every symbol of the file, a last 0 included: the text as a circular string.
packed_array all_symbols(const text_file& text);

/// The text and its terminator, the only 0. If the text holds a 0 of its own, every symbol is raised by one.
packed_array terminated_text(io::job& job, const text_file& text);

/// Throws an `input_error` that names the first 0 of the text, if it has one.
void refuse_zeros(io::job& job, const text_file& text);

/// Writes `array` as an `int_vector` file.
void write_int_vector(io::job& job, const packed_array& array, vector_type type, sdsl_format format, io::sink& to);

}  // namespace plcp_em::format
