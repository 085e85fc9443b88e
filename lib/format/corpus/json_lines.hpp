// JSON lines, in constant memory.
//
// The scanner is our own, since simdjson, RapidJSON and nlohmann's each refuse an escaped lone surrogate, and hold a
// whole string in RAM. Beyond RFC 8259 it takes what Python writes, NaN and Infinity, and any byte above 127 or NUL in
// a string.
#pragma once

#include "format/corpus/documents.hpp"
#include "format/corpus/stream_reader.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::format {

constexpr unsigned max_json_depth = 1000;

/// Adds the documents of `in`, and returns the bad lines that it has passed over. Throws an `input_error` for a line
/// with the field `new_field`, unless that is empty.
u64 read_json_lines(stream_reader& in, const text_options& how, std::string_view new_field, document_writer& out);

}  // namespace plcp_em::format
