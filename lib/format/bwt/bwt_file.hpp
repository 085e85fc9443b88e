// BWTs as other tools write them, presented in the engine's form: symbols in ascending order, and 0 as the terminator.
#pragma once

#include <optional>
#include <string>

#include "format/spool.hpp"
#include "format/text/text_file.hpp"
#include "format/views.hpp"

namespace plcp_em::format {

struct bwt_file {
    packed_array symbols;
    bwt_format format = bwt_format::int_vector;
    std::string remarks = {};
    std::vector<std::string> warnings = {};
    /// The byte that stands for the terminator in a raw file.
    std::optional<u8> terminator = std::nullopt;
    /// Set if `order` has changed the symbols: what each byte has become.
    std::optional<byte_codes> reordering = std::nullopt;
    /// Whether 0 is a letter of the file, and not its terminator. The symbols are then not the letters.
    bool has_zero_letter = false;
    /// The ways to read the file: white space at the end of a raw one may be symbols, or an editor's.
    size_t readings = 1;
    /// Whether its format is one of collections, and it holds several strings.
    bool says_collection = false;
    /// Whether its letters are ropebwt's, which writes N for all but A, C, G and T.
    bool has_ropebwt_letters = false;
    /// Sentences on what may be the cause, for the end of a refusal.
    std::string doubts = {};
    io::shared_source run_lengths = nullptr;  ///< The second file, if it comes as heads and lengths.
};

/// Reads `file` as `how` describes it, in one of its ways; the likeliest is the first.
/// Throws an `input_error` if the file is damaged, or does not fit `how`.
bwt_file open_bwt(io::job& job, const seekable_file& input, const inputs& how, size_t reading = 0);

/// The second file of a BWT that comes as heads and lengths.
std::optional<input_file> run_lengths_of(const inputs& how);

/// Opens the text that is given beside `bwt`, as the tool that wrote that has read it.
text_file open_text_of(io::job& job, const bwt_file& bwt, const inputs& how, io::writer* names = nullptr);

/// `text` in the symbols of `bwt`. The text may end in the BWT's terminator or omit it.
packed_array text_for_bwt(io::job& job, text_file text, const bwt_file& bwt, string_shape shape);

/// Parses a `KEY_ISA_SAMPLES` file, or a full inverse suffix array as samples at rate 1.
isa_samples open_isa_or_samples(const io::shared_source& file);

}  // namespace plcp_em::format
