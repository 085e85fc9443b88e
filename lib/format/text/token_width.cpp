#include "format/text/token_width.hpp"

#include <array>
#include <numeric>
#include <vector>

namespace plcp_em::format {
namespace {

/// Fewer tokens than this may look like anything.
constexpr u64 telling_tokens = 16;

/// Stretches from all over the file, since a binary often starts with a table of integers. Each starts at a multiple
/// of 8, and the last one ends the file.
std::vector<u8> sample_of(const io::source& file) {
    constexpr u64 stretches = 16, stretch_bytes = 4 * kib;
    const u64 tail_bytes = file.size() % 8, step = file.size() / stretches / 8 * 8;
    std::vector<u8> sample(std::min(file.size(), stretches * stretch_bytes + tail_bytes));
    bytes rest(sample);
    for (u64 i = 0; sample.size() < file.size() && i + 1 < stretches; ++i) {
        file.read(i * step, rest.first(stretch_bytes));
        rest = rest.subspan(stretch_bytes);
    }
    file.read(file.size() - rest.size(), rest);
    return sample;
}

u64 token_at(const_bytes sample, size_t offset, unsigned width) {
    u64 token = 0;
    std::memcpy(&token, &sample[offset], width);
    return token;
}

/// No vocabulary has 2^24 tokens. So tokens of 4 or 8 bytes end in zeros, and their two halves differ in size.
bool has_wide_tokens(const_bytes sample, unsigned width) {
    const unsigned half_bits = 4 * width;
    u64 tokens = 0, low_halves = 0, high_halves = 0;
    for (size_t at = 0; at < sample.size(); at += width) {
        const u64 token = token_at(sample, at, width);
        if (token >> 24 != 0) return false;
        tokens += token != 0 ? 1 : 0;
        low_halves |= token & low_mask(half_bits);
        high_halves |= token >> half_bits;
    }
    return tokens >= telling_tokens && (high_halves == 0 || low_halves > 255);
}

/// Whether the two bytes at `first`, and at every fourth byte from there, are a token's low and high byte.
bool has_short_tokens_at(const_bytes sample, size_t first) {
    std::array<u64, 256> low{}, high{};
    u64 tokens = 0, zeros = 0;
    for (size_t at = first; at < sample.size(); at += 4) {
        if ((sample[at] | sample[at + 1]) == 0) {
            ++zeros;
        } else {
            ++tokens, ++low[sample[at]], ++high[sample[at + 1]];
        }
    }
    // Records and wider integers are full of zeros, signed numbers of 255s, and a text has no zero at all.
    if (tokens < 8 * zeros || 4 * high[255] > high[0] + low[255] * 4 || zeros + low[0] + high[0] == 0) return false;
    if (high[0] >= telling_tokens / 2 + 16 * low[0] && 16 * high[0] >= tokens)
        return true;  // frequent tokens are small
    // A vocabulary ends somewhere, and no high byte lies beyond that.
    const auto unused = std::find_if(high.rbegin(), high.rend(), [](u64 count) { return count > 0; }) - high.rbegin();
    const u64 beyond = std::accumulate(low.rbegin(), low.rbegin() + unused, u64{0});
    return beyond >= telling_tokens && 32 * beyond >= tokens;
}

/// Whether the separator stands in the sample as a whole token of `width` bytes, and hardly ever across two.
bool has_separators_of(const_bytes sample, unsigned width, unsigned read_bytes, u64 separator) {
    u64 whole = 0, across = 0, as_read = 0;
    for (size_t at = 0; at + width <= sample.size(); at += std::min(width, read_bytes))
        (at % width == 0 ? whole : across) += token_at(sample, at, width) == separator ? 1U : 0U;
    for (size_t at = 0; at + read_bytes <= sample.size(); at += read_bytes)
        as_read += token_at(sample, at, read_bytes) == separator ? 1U : 0U;
    if (whole < 2 || 8 * across >= whole) return false;
    const bool ends_file = token_at(sample, sample.size() - width, width) == separator;
    if (width < read_bytes) return ends_file && as_read == 0;
    // A byte that is the separator is also the half of many a token, but a wider symbol is so only by rare chance.
    return (ends_file || whole >= 4) && (read_bytes == 1 || 2 * whole > as_read);
}

}  // namespace

std::optional<unsigned> likely_token_bytes(const io::source& file, unsigned read_bytes, std::optional<u64> separator) {
    if (file.size() == 0 || file.size() % 2 != 0) return std::nullopt;
    const std::vector<u8> sample = sample_of(file);
    for (const unsigned width : {8U, 4U}) {
        if (file.size() % width == 0 && has_wide_tokens(sample, width)) return width;
    }
    if (has_short_tokens_at(sample, 0) && has_short_tokens_at(sample, 2)) return 2;
    for (const unsigned width : {8U, 4U, 2U}) {
        if (separator.value_or(0) == 0 || width == read_bytes || file.size() % width != 0) continue;
        if (has_separators_of(sample, width, read_bytes, *separator)) return width;
    }
    return std::nullopt;
}

}  // namespace plcp_em::format
