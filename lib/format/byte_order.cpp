#include "format/byte_order.hpp"

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::format {

byte_census census_of(io::job& job, const packed_array& symbols, const char* phase) {
    job.begin_phase(phase, symbols.size);
    byte_census counts{};
    array_reader in(job, symbols, chunk_bytes);
    in.announce(0, symbols.size);
    for (u64 first = 0; first < symbols.size; first += chunk_bytes) {
        in.for_each(first, std::min(first + chunk_bytes, symbols.size), [&](u64, u64 byte) { ++counts[byte]; });
        job.advance(chunk_bytes);
    }
    return counts;
}

std::optional<byte_codes> reorder(const std::string& name, const byte_census& counts, const std::string& order,
                                  std::optional<u8> terminator) {
    if (order.empty()) return std::nullopt;
    byte_codes codes{};
    u16 listed = 0;
    std::vector<u8> occurring;
    for (const char symbol : order) {
        const auto byte = static_cast<u8>(symbol);
        if (codes[byte] != 0)
            throw input_error(name + ": --order lists " + describe_byte(byte) + " twice; list each symbol once");
        if (byte == terminator) continue;
        if (counts[byte] > 0) occurring.push_back(byte);
        codes[byte] = ++listed;
    }
    for (unsigned byte = 0; byte < codes.size(); ++byte) {
        if (counts[byte] == 0 || codes[byte] != 0 || byte == terminator) continue;
        throw input_error(name + ": holds " + describe_byte(static_cast<u8>(byte)) +
                          ", which --order does not list; add it");
    }
    if (std::is_sorted(occurring.begin(), occurring.end())) return std::nullopt;
    return codes;
}

}  // namespace plcp_em::format
