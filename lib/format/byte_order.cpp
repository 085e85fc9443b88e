#include "format/byte_order.hpp"

#include <numeric>

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "io/job.hpp"

namespace plcp_em::format {

byte_histogram sum_of(span<const byte_histogram> parts) {
    byte_histogram counts{};
    for (const byte_histogram& part : parts)
        std::transform(part.begin(), part.end(), counts.begin(), counts.begin(), std::plus());
    return counts;
}

byte_histogram histogram_of(io::job& job, const packed_array& symbols, const char* phase) {
    job.begin_phase(phase, symbols.size);
    const split_scan scan(job, symbols.size);
    std::vector<byte_histogram> parts(scan.parts());
    scan.run([&](unsigned part, u64 first, u64 end) {
        std::array<byte_histogram, 4> lanes{};  // so that a run does not wait for one counter
        array_reader in(job, symbols, chunk_bytes);
        for (in.announce(first, end); first < end;) {
            const const_bytes some = in.bytes_from(first, end);
            for (size_t i = 0; i < some.size(); ++i) ++lanes[i % lanes.size()][some[i]];
            first += some.size();
            job.advance(some.size());
        }
        parts[part] = sum_of(lanes);
    });
    return sum_of(parts);
}

std::optional<byte_codes> reorder(const std::string& name, const byte_histogram& counts, const std::string& order,
                                  std::optional<u8> terminator) {
    if (order.empty()) return std::nullopt;
    byte_codes codes{};
    u16 listed = 0;
    std::vector<u8> occurring;
    for (const char symbol : order) {
        const auto byte = static_cast<u8>(symbol);
        if (codes[byte] != 0)
            throw input_error(name + ": `inputs::order` lists " + describe_byte(byte) +
                              " twice; list each symbol once");
        if (byte == terminator) continue;
        if (counts[byte] > 0) occurring.push_back(byte);
        codes[byte] = ++listed;
    }
    for (unsigned byte = 0; byte < codes.size(); ++byte) {
        if (counts[byte] == 0 || codes[byte] != 0 || byte == terminator) continue;
        throw input_error(name + ": holds " + describe_byte(static_cast<u8>(byte)) +
                          ", which `inputs::order` does not list; add it");
    }
    if (std::is_sorted(occurring.begin(), occurring.end())) return std::nullopt;
    return codes;
}

std::array<u8, 256> letters_of(const std::optional<byte_codes>& codes) {
    std::array<u8, 256> letters{};
    std::iota(letters.begin(), letters.end(), 0);
    for (size_t letter = 0; codes && letter < letters.size(); ++letter) {
        if (const u16 code = (*codes)[letter]; code != 0) letters.at(code) = static_cast<u8>(letter);
    }
    return letters;
}

}  // namespace plcp_em::format
