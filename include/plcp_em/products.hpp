// The public API of the engine: one function for each thing that it makes of a string.
// Each keeps to `options::ram_bytes`, uses O(n log sigma) bits of scratch, and throws a `plcp_em::error`.
// Where a BWT is needed and only a text is given, it is first built in scratch.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "plcp_em/dedup.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/inputs.hpp"
#include "plcp_em/options.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em {

struct plcp_outputs {
    /// The 2n-1 bit PLCP vector and its `select_support_mcl`; for a circular string, also a trailer.
    output_file plcp;
    /// For a collection: an `int_vector<>` of its strings' lengths, without their terminators.
    std::optional<output_file> lengths = std::nullopt;
    /// For a collection of FASTA or FASTQ records: the first word of each header, a line for each string.
    std::optional<output_file> names = std::nullopt;
};

report write_plcp(const inputs& from, const plcp_outputs& to, sdsl_format format, const options& = {});

/// An `int_vector<>` of the narrowest width, or raw little-endian integers. If the path ends in .npy it is NumPy's
/// instead, of 1, 2, 4 or 8 `raw_bytes`: by default 4, or 8 where those are too few.
struct array_output {
    output_file file;
    std::optional<unsigned> raw_bytes = std::nullopt;  ///< From 1 to 8. A value that overflows is an `input_error`.
};

struct lcp_outputs {
    array_output lcp;
    /// For a collection: the document array, which tells each rank's string, counting from 0.
    std::optional<array_output> da = std::nullopt;
    std::optional<output_file> lengths = std::nullopt, names = std::nullopt;  ///< As in `plcp_outputs`.
    std::optional<array_output> sa = std::nullopt;                            ///< The suffix array, with all its rows.
};

/// Not for a circular string.
report write_lcp(const inputs& from, const lcp_outputs& to, sdsl_format format, const options& = {});

struct sa_outputs {
    array_output sa;  ///< As an `int_vector<>` it has the width that sdsl gives it.
    /// Whether to leave out the first rows, which are those of the terminators.
    bool drop_terminator = false;
    std::optional<output_file> lengths = std::nullopt, names = std::nullopt;  ///< As in `plcp_outputs`.
};

/// Not for a circular string.
report write_sa(const inputs& from, const sa_outputs& to, sdsl_format format, const options& = {});

/// Row i is that of the i-th smallest suffix.
enum class row_column {
    position,  ///< SA[i].
    lcp,
    symbol,  ///< BWT[i], as `write_bwt` writes it. A terminator is 0.
    string   ///< In which the suffix starts, counting from 0.
};
/// `size` rows from `first_rank` on. A column that was not asked for is null.
struct row_block {
    std::uint64_t first_rank;
    std::size_t size;
    const std::uint64_t *positions, *lcp, *symbols, *strings;
};
using row_receiver = std::function<void(const row_block&)>;

/// Shows all rows in rank order, on the caller's thread, once the input has been proved. No array is written. A call
/// that goes on from a checkpoint shows them from rank 0 again. Not for a circular string.
report scan_rows(const inputs& from, const std::vector<row_column>& columns, const row_receiver& receive,
                 const options& = {});

/// The strings of a collection from `first` up to `end`.
struct string_range {
    std::uint64_t first = 0;
    std::optional<std::uint64_t> end = std::nullopt;  ///< Unset: up to the last.
};

struct match_request {
    match_partner with = match_partner::any;
    /// Values from this on are exact. Any other is one less than the value before it, or 0.
    std::uint64_t min_length = 1;
    /// With `match_partner::reference`, one of these two: files that are read as the text is, or strings of the input.
    /// The reference gets no values.
    std::vector<input_file> reference = {};
    std::optional<string_range> reference_strings = std::nullopt;
};

/// Writes the length of the longest match at each position, in the form of a PLCP file. No tree can be built from it.
/// With `text_options::both_strands` a match on the other strand counts, and that strand gets no values.
/// Not for a circular string.
report write_matches(const inputs& from, const match_request& wanted, const plcp_outputs& to, sdsl_format format,
                     const options& = {});

/// The files that Movi and MONI build their indexes from. Each has an entry for each run of the BWT.
struct threshold_outputs {
    /// Of .bwt.heads, .bwt.len, .thr and .thr_pos. Where one of the first two is the input, it is kept.
    std::string prefix;
    bool samples = false;  ///< Whether to write .ssa and .esa too.
    /// From 1 to 8; too few for n is an `input_error`. Unset: 5, or 6 for more than 2^40 symbols.
    std::optional<unsigned> number_bytes = std::nullopt;
    /// Whether each terminator's head but the first is '%', as Movi wants those of a collection.
    bool one_terminator = false;
};

/// For a string or a collection of the bytes 1 to 255.
report write_thresholds(const inputs& from, const threshold_outputs& to, const options& = {});

struct bwt_outputs {
    /// An `int_vector<8>`, or an `int_vector<>` for integers. If a linear text holds a 0, each symbol is one larger.
    output_file bwt;
    std::optional<output_file> isa_samples = std::nullopt;  ///< At rate 32. Not for a collection.
    /// If set, `bwt` is only its n bytes, with this for each terminator.
    std::optional<std::uint8_t> plain_terminator = std::nullopt;
};

/// From a text.
report write_bwt(const inputs& from, const bwt_outputs& to, sdsl_format format, const options& = {});

/// Writes a text and its terminator as sdsl caches them: the `int_vector<8>` of `KEY_TEXT`, or for integers the
/// `int_vector<>` of `KEY_TEXT_INT`. A text that holds a 0 is an `input_error`.
report write_text(const inputs& from, const output_file& text, sdsl_format format, const options& = {});

/// The parts of an index that are wanted. Callbacks run on the caller's thread, and only after the input has been
/// proved: first `on_start`, then `plcp`, then all samples, then all LCP values.
struct index_request {
    /// Receives n.
    std::function<void(std::uint64_t n)> on_start;

    std::optional<output_file> plcp;
    sdsl_format format = sdsl_format::v2;

    /// Receives, in rank order and once each, the suffixes whose rank is a multiple of `rank_rate` (unless that is 0)
    /// or whose position is a multiple of one of `position_rates`.
    std::function<void(std::uint64_t rank, std::uint64_t position)> on_sample;
    std::uint64_t rank_rate = 0;
    std::vector<std::uint64_t> position_rates;

    /// Receives LCP[0], ..., LCP[n-1], some at a time.
    std::function<void(const std::uint64_t* values, std::size_t count)> on_lcp;
};

/// Streams the parts of a suffix array or tree, with no SA, ISA or LCP file. Only for one linear string.
report stream_index_parts(const inputs& from, const index_request& request, const options& = {});

struct verdict {
    report facts;
    std::string proved;            ///< In words.
    double error_probability = 0;  ///< An upper bound on the probability that a wrong file passes.
};

/// Throws an `input_error` unless `plcp` is the PLCP file of `from`. The file tells whether the string is circular.
verdict verify_plcp(const inputs& from, const input_file& plcp, const options& = {});

struct value_request {
    std::uint64_t first = 0;
    std::optional<std::uint64_t> end = std::nullopt;  ///< Unset: up to the last.
    /// If set, the file holds raw little-endian integers of so many bytes.
    std::optional<unsigned> raw_bytes = std::nullopt;
};
using value_receiver = std::function<void(const std::uint64_t* values, std::size_t count)>;

/// Shows the values of a PLCP file in text order, or those of any other array that plcp-em writes, some at a time. A
/// PLCP file is checked whole first. Throws `std::out_of_range` if the request reaches past the values.
void read_values(const input_file& file, const value_request& wanted, const value_receiver& receive,
                 const options& = {});

/// Writes those values as an array. Here `value_request::raw_bytes` counts only for a file that has no header.
report write_values(const input_file& file, const value_request& wanted, const array_output& to, sdsl_format format,
                    const options& = {});

struct repeat_request {
    std::uint64_t min_length = 1;
    std::optional<input_file> lengths = std::nullopt;  ///< Of a collection's strings, as in `plcp_outputs`.
    std::optional<input_file> names = std::nullopt;    ///< Likewise. It needs `lengths`.
    /// Gets a string's name before its first range.
    std::function<void(const std::string&)> on_name = nullptr;
    /// Whether each i stands for itself alone, and not for all positions that its repeat covers.
    bool starts_only = false;
};
/// The positions from `start` up to `end`. Without `repeat_request::lengths`, the whole text is string 0.
struct repeat {
    std::uint64_t string, start, end;
};
using repeat_receiver = std::function<void(const repeat&)>;

/// Shows the union of the ranges [i, i + PLCP[i]) of all i with PLCP[i] >= `min_length`, as maximal ranges, in order.
/// The file is checked whole first. Not for a circular string.
void find_repeats(const input_file& plcp, const repeat_request& wanted, const repeat_receiver& receive,
                  const options& = {});

}  // namespace plcp_em
