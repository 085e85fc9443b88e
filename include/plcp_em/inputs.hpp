// Where the string of a job comes from, and how its files are read.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "plcp_em/files.hpp"

namespace plcp_em {

enum class string_shape {
    linear,    ///< One string, and a terminator below all its symbols.
    circular,  ///< A circular string, with no terminator. It may be a power of a shorter one.
    /// Strings laid end to end. Each has a terminator of its own, which sort by string and match nothing. In a text
    /// each record or line is a string, or else a separator ends one.
    collection
};

enum class text_format {
    by_extension,  ///< In any letter case: .fa, .fastq and their kin, and .sdsl; else raw, once it is unpacked.
    raw,           ///< Byte for byte, even if it is compressed.
    fasta,         ///< Headers and white space are dropped, and records are joined by byte 1.
    fastq,         ///< Likewise; qualities are dropped too.
    int_vector,    ///< An sdsl `int_vector` file of either generation. A last symbol that is its only 0 is dropped.
    uint16,        ///< Raw little-endian symbols.
    uint32,
    uint64,
    lines,  ///< Only for a collection.
    /// NumPy's, of an integer type. Its header tells it unless the format is `raw`. With two dimensions it is a
    /// collection of its rows.
    npy,
    /// A collection, with a string in a field of each line's object. Only `dedup` tells it by extension.
    jsonl
};

/// The word for a format in messages, on the command line and in reports.
constexpr const char* name_of(text_format format) {
    constexpr std::array names{"by_extension", "raw",    "fasta", "fastq", "int_vector", "uint16",
                               "uint32",       "uint64", "lines", "npy",   "jsonl"};
    return names.at(static_cast<std::size_t>(format));
}

struct text_options {
    text_format format = text_format::by_extension;
    /// Whether the letters of FASTA and FASTQ stay as they are, instead of being upper-cased.
    bool keep_case = false;
    /// Whether each string of a collection is followed by its reverse complement.
    bool both_strands = false;
    /// The symbol that ends each string in a collection of raw bytes or integers. Unset: 0.
    std::optional<std::uint64_t> separator = std::nullopt;
    /// Whether the records of FASTA and FASTQ are joined with nothing between them, instead of byte 1.
    bool no_separator = false;
    /// Whether a file that starts like a compression is read as it is.
    bool no_unpack = false;
    /// Of JSON lines: the top-level field that holds the text.
    std::string field = "text";
    /// Whether a line that is malformed or lacks that string is passed over and counted, instead of being refused.
    bool pass_bad_lines = false;
};

enum class bwt_format {
    by_content,  ///< Raw bytes then lose what an editor has added.
    int_vector,
    raw,       ///< Byte for byte, even if it is compressed.
    ropebwt,   ///< Its letters, in the order $ACGTN.
    gsufsort,  ///< Raw bytes with one more rank.
    fmd,
    bre,
    rl_bwt,  ///< grlBWT's.
    heads,   ///< A byte for each run, and their lengths in a second file.
    sga
};

constexpr const char* name_of(bwt_format format) {
    constexpr std::array names{"by_content", "int_vector", "raw",    "ropebwt", "gsufsort",
                               "fmd",        "bre",        "rl_bwt", "heads",   "sga"};
    return names.at(static_cast<std::size_t>(format));
}

/// What a BWT file does not say about itself. A terminator or a primary rank makes it one of raw bytes.
struct bwt_options {
    std::optional<std::uint8_t> terminator = std::nullopt;  ///< Unset: 0, '$' or '#'.
    /// The file omits the terminator, whose rank is this; the form of divsufsort and libsais.
    std::optional<std::uint64_t> primary = std::nullopt;
    bwt_format format = bwt_format::by_content;
    /// For `heads`. Unset: the BWT's name with .len for its extension.
    std::optional<input_file> run_lengths = std::nullopt;
};

/// A text, a BWT, or both. With a BWT, all else only saves time and is checked against it.
/// Any file may be a pipe, and one may be "-" for standard input. Texts and BWTs may be compressed.
struct inputs {
    std::vector<input_file> text = {};  ///< Read as one, in order.
    std::optional<input_file> bwt = std::nullopt;
    std::optional<input_file> isa = std::nullopt;  ///< Samples at any rate, or the whole ISA as an `int_vector<>`.
    std::optional<input_file> sa = std::nullopt;   ///< An `int_vector<>`. It is used only without `isa`.
    // A collection takes neither of those two.

    /// A BWT whose format says that it holds several strings is a collection even where this is `linear`.
    string_shape shape = string_shape::linear;
    /// The bytes of the string, smallest first, if they do not sort by value.
    std::string order = {};
    /// The w of an `int_vector<w>` of sdsl 2, whose header does not tell it. Unset: 8.
    std::optional<unsigned> fixed_width = std::nullopt;
    text_options text_form = {};
    bwt_options bwt_form = {};
    /// If set, nothing is guessed: the files are those of an sdsl cache over this alphabet, and a linear text ends
    /// in its terminator.
    std::optional<alphabet> cached_as = std::nullopt;
};

}  // namespace plcp_em
