// Compressed data of every kind. What unpacks must unpack alike behind a copy of itself.
#include "format/compression/unpack.hpp"
#include "fuzz.hpp"

using namespace plcp_em;

namespace {

/// Null if the data is not compressed, or unpacks to too much for a quick run.
std::optional<std::string> unpack(io::job& job, const_bytes data) {
    const auto stream = format::unpacked(job, format::stream_of(job, fuzz::source_of(data)));
    std::string plain;
    for (const_bytes chunk = stream->next(); !chunk.empty(); chunk = stream->next()) {
        fuzz::require(plain.size() % format::chunk_bytes == 0);  // only the last chunk is short
        if ((plain += as_chars(chunk)).size() > mib) return std::nullopt;
    }
    return stream->compression().empty() ? std::nullopt : std::optional(plain);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const u8* data, size_t size) {
    return fuzz::run([&](io::job& job) {
        const std::optional<std::string> once = unpack(job, {data, size});
        if (!once) return;
        std::vector<u8> doubled(data, data + size);
        doubled.insert(doubled.end(), data, data + size);
        fuzz::require(unpack(job, doubled).value_or(*once + *once) == *once + *once);
    });
}
