#include "cli/integer_bwt.hpp"

#include <sdsl/int_vector.hpp>
#include <sdsl/qsufsort.hpp>

#include "cli/aside.hpp"
#include "format/byte_stream.hpp"

namespace plcp_em::cli {
namespace {

constexpr u64 sample_rate = 32;

struct sorted_text {
    sdsl::int_vector<> bwt, isa_samples;
    u64 sigma = 0;
};

sdsl::int_vector<> load(io::job& job, const format::packed_array& text) {
    sdsl::int_vector<> symbols(text.size, 0, static_cast<u8>(text.width));
    format::array_reader(job.memory(), text, format::chunk_bytes).for_each(0, text.size, [&](u64 position, u64 symbol) {
        symbols[position] = symbol;
    });
    return symbols;
}

std::vector<u64> distinct_symbols(const sdsl::int_vector<>& text) {
    std::vector<u64> symbols(text.begin(), text.end());
    std::sort(symbols.begin(), symbols.end());
    return {symbols.begin(), std::unique(symbols.begin(), symbols.end())};
}

/// The suffix array of `copies` copies of the text and a new terminator.
/// The symbols are numbered from 1 first, since the sorter takes neither 0 nor values of 64 bits.
sdsl::int_vector<> sort_suffixes(const sdsl::int_vector<>& text, const std::vector<u64>& alphabet, u64 copies) {
    const u64 n = text.size();
    sdsl::int_vector<> numbered(copies * n + 1, 0, static_cast<u8>(bit_width(copies * n + 1) + 1)), suffixes;
    for (u64 position = 0; position < n; ++position) {
        const auto found = std::lower_bound(alphabet.begin(), alphabet.end(), u64{text[position]});
        for (u64 copy = 0; copy < copies; ++copy) {
            numbered[copy * n + position] = 1 + static_cast<u64>(found - alphabet.begin());
        }
    }
    sdsl::qsufsort::sorter<>().sort(suffixes, numbered);
    return suffixes;
}

/// The rotations of a string sort like the suffixes that start in the first half of its square.
sorted_text sort_text(const sdsl::int_vector<>& text, plcp::string_shape shape) {
    const u64 n = text.size();
    const std::vector<u64> alphabet = distinct_symbols(text);
    const sdsl::int_vector<> suffixes = sort_suffixes(text, alphabet, shape == plcp::string_shape::circular ? 2 : 1);
    sorted_text sorted{sdsl::int_vector<>(n, 0, text.width()),
                       sdsl::int_vector<>(ceil_div(n, sample_rate), 0, static_cast<u8>(bit_width(n))), alphabet.size()};
    u64 rank = 0;
    for (const u64 position : suffixes) {
        if (position >= n) continue;
        if (position % sample_rate == 0) sorted.isa_samples[position / sample_rate] = rank;
        sorted.bwt[rank++] = text[(position + n - 1) % n];
    }
    return sorted;
}

void write_vector(io::writer& out, const sdsl::int_vector<>& values, sdsl_format generation) {
    format::write_vector_header(out, generation, format::vector_type::integers, values.size(), values.width());
    out.write(as_bytes(span<const u64>(values.data(), words_for(values.bit_size()))));
}

}  // namespace

void write_integer_bwt(io::job& job, const format::packed_array& text, plcp::string_shape shape, io::sink& bwt,
                       io::sink& isa_samples, sdsl_format generation) {
    job.begin_phase("sort integers", 0);
    const sorted_text sorted =
        run_aside([symbols = load(job, text), shape] { return sort_text(symbols, shape); }, [&] { job.poll(); });
    job.facts().n = text.size;
    job.facts().sigma = sorted.sigma;

    io::writer out(job.memory(), format::chunk_bytes, bwt);
    write_vector(out, sorted.bwt, generation);
    out.flush();
    out.open(isa_samples);
    write_vector(out, sorted.isa_samples, generation);
    out.put(sample_rate);
    out.flush();
}

}  // namespace plcp_em::cli
