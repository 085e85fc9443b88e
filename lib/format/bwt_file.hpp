// BWTs as other tools write them, presented in the engine's form: symbols in ascending order, and 0 as the terminator.
#pragma once

#include <optional>
#include <string>

#include "format/text_file.hpp"
#include "format/views.hpp"

namespace plcp_em::format {

/// What to make of a newline at the end of a raw BWT, which may be a symbol or the end of a line of output.
enum class final_newline { guess, keep, drop };

/// What the user says about a BWT file. Any of the first three makes it a raw one.
struct bwt_options {
    std::optional<u8> terminator = std::nullopt;
    /// The file omits the terminator, whose rank is this; the form of divsufsort and libsais.
    std::optional<u64> primary = std::nullopt;
    /// The symbols, smallest first, if that is not the order of their bytes.
    std::string order = {};
    /// The BWT is that of a string's rotations, and has no terminator.
    bool circular = false;
    final_newline newline = final_newline::guess;
};

struct bwt_file {
    packed_array symbols;
    bool raw = false;
    /// The byte that stands for the terminator in a raw file.
    std::optional<u8> terminator = std::nullopt;
    /// Set if `order` has changed the symbols: what each byte has become.
    std::optional<byte_codes> reordering = std::nullopt;
    /// `keep` or `drop` if the raw file ends in a newline that could be read either way.
    std::optional<final_newline> newline = std::nullopt;
};

/// Throws an `input_error` unless the file is an `int_vector`, or raw bytes that hold one string.
bwt_file open_bwt(io::job& job, const io::shared_source& file, const bwt_options& how);

/// `text` in the symbols of `bwt`. The text may end in the BWT's terminator or omit it.
packed_array text_for_bwt(io::job& job, text_file text, const bwt_file& bwt, const bwt_options& how);

/// Parses a `KEY_ISA_SAMPLES` file, or a full inverse suffix array as samples at rate 1.
isa_samples open_isa_or_samples(const io::shared_source& file);

}  // namespace plcp_em::format
