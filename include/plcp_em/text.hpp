// Reading texts from the files that people have: raw bytes, FASTA, FASTQ and integers.
#pragma once

#include <cstdint>

#include "plcp_em/error.hpp"
#include "plcp_em/files.hpp"
#include "plcp_em/options.hpp"

namespace plcp_em {

enum class text_format {
    by_extension,  ///< In any letter case: .fa, .fastq and their kin, with or without .gz; .sdsl; else raw.
    raw,           ///< Byte for byte.
    fasta,         ///< Plain or gzip. Headers and white space are dropped, and records are joined by byte 1.
    fastq,         ///< Likewise; qualities are dropped too.
    int_vector,    ///< An sdsl `int_vector` file of either generation. A last symbol that is its only 0 is dropped.
    uint16,        ///< Raw little-endian symbols.
    uint32,
    uint64
};

struct text_options {
    text_format format = text_format::by_extension;
    /// Whether the letters of FASTA and FASTQ stay as they are, instead of being upper-cased.
    bool keep_case = false;
};

/// What a text file turned out to hold.
struct text_report {
    text_format format = text_format::raw;  ///< Never `by_extension`.
    alphabet symbols = alphabet::bytes;
    bool gzip = false;
    std::uint64_t records = 0;  ///< Of FASTA and FASTQ, without the empty ones.
    std::uint64_t length = 0;   ///< Symbols, without the terminator.
};

/// Reads `text`, which may be a pipe or "-" for standard input, and writes it with a terminator the way sdsl caches
/// it: as the `int_vector<8>` of `KEY_TEXT`, or for integers the `int_vector<>` of `KEY_TEXT_INT`.
/// Throws an `input_error` if the text is malformed or holds a 0.
text_report read_text(const input_file& text, const output_file& out, sdsl_format format, const text_options& = {},
                      const options& = {});

}  // namespace plcp_em
