// Texts in every format, as packed arrays. Only what must be parsed or comes from a pipe is copied, to scratch.
#pragma once

#include <optional>

#include "format/sdsl/int_vector.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em::format {

struct text_file {
    packed_array symbols;                          ///< With no terminator, but a collection has all of its own.
    std::optional<u64> first_zero = std::nullopt;  ///< The position of the first symbol that is 0.
    /// Whether the file is an `int_vector` that ends in its only 0, as sdsl caches texts. `symbols` omits that 0.
    bool had_terminator = false;

    alphabet kind() const { return symbols.width == 8 ? alphabet::bytes : alphabet::integers; }
};

/// Reads the files of `how.text` as one, and notes each in the job's report.
text_file open_text(io::job& job, const inputs& how);

/// Every symbol of the file, a last 0 included: the text as a circular string.
packed_array all_symbols(const text_file& text);

/// The text and its terminator, the only 0. If the text holds a 0 of its own, every symbol is raised by one.
packed_array terminated_text(io::job& job, const text_file& text);

/// Throws an `input_error` that names the first 0 of the text, if it has one.
void refuse_zeros(const text_file& text);

/// Writes `array` as an `int_vector` file.
void write_int_vector(io::job& job, const packed_array& array, vector_type type, sdsl_format format, io::sink& to);

}  // namespace plcp_em::format
