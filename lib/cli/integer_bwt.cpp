#include "cli/integer_bwt.hpp"

#include <sdsl/int_vector.hpp>
#include <sdsl/qsufsort.hpp>

#include "cli/aside.hpp"
#include "format/byte_stream.hpp"
#include "format/int_vector.hpp"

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

/// Where a smallest rotation starts. Of two candidates, the one that loses rules out all that it has matched.
u64 least_rotation(const sdsl::int_vector<>& text) {
    const u64 n = text.size();
    u64 best = 0;
    for (u64 rival = 1, matched = 0; rival < n && matched < n;) {
        const u64 ours = text[(best + matched) % n], theirs = text[(rival + matched) % n];
        ++matched;
        if (ours == theirs) continue;
        if (ours > theirs) best = std::max(best + matched, rival);
        rival = ours > theirs ? best + 1 : rival + matched;
        matched = 0;
    }
    return best;
}

/// The suffix array of the rotation at `start`, behind which a new terminator is put.
/// The symbols are numbered from 1 first, since the sorter takes neither 0 nor values of 64 bits.
sdsl::int_vector<> sort_suffixes(const sdsl::int_vector<>& text, const std::vector<u64>& alphabet, u64 start) {
    const u64 n = text.size();
    sdsl::int_vector<> numbered(n + 1, 0, static_cast<u8>(bit_width(n + 1) + 1)), suffixes;
    for (u64 offset = 0; offset < n; ++offset) {
        const auto found = std::lower_bound(alphabet.begin(), alphabet.end(), u64{text[(start + offset) % n]});
        numbered[offset] = 1 + static_cast<u64>(found - alphabet.begin());
    }
    sdsl::qsufsort::sorter<>().sort(suffixes, numbered);
    return suffixes;
}

/// The rotations of a string sort like the suffixes of its smallest rotation. A linear text is no exception.
sorted_text sort_text(const sdsl::int_vector<>& text) {
    const u64 n = text.size(), start = least_rotation(text);
    const std::vector<u64> alphabet = distinct_symbols(text);
    const sdsl::int_vector<> suffixes = sort_suffixes(text, alphabet, start);
    sorted_text sorted{sdsl::int_vector<>(n, 0, text.width()),
                       sdsl::int_vector<>(ceil_div(n, sample_rate), 0, static_cast<u8>(bit_width(n))), alphabet.size()};
    for (u64 rank = 0; rank < n; ++rank) {
        const u64 position = (start + suffixes[rank + 1]) % n;  // the new terminator comes first
        if (position % sample_rate == 0) sorted.isa_samples[position / sample_rate] = rank;
        sorted.bwt[rank] = text[(position + n - 1) % n];
    }
    return sorted;
}

void write_vector(io::writer& out, const sdsl::int_vector<>& values, sdsl_format generation) {
    format::write_vector_header(out, generation, format::vector_type::integers, values.size(), values.width());
    out.write(as_bytes(span<const u64>(values.data(), words_for(values.bit_size()))));
}

}  // namespace

void write_integer_bwt(io::job& job, const format::packed_array& text, io::sink& bwt, io::sink& isa_samples,
                       sdsl_format generation) {
    job.begin_phase("sort integers", 0);
    const sorted_text sorted =
        run_aside([symbols = load(job, text)] { return sort_text(symbols); }, [&] { job.poll(); });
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
