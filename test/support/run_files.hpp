// Writers of the run-length formats, for files larger and odder than the samples from their own tools.
#pragma once

#include "support/memory_file.hpp"
#include "support/oracle.hpp"

namespace plcp_em::test {

using runs = std::vector<std::pair<u64, u64>>;  ///< Symbol and length.

inline runs runs_of(const values& symbols, u64 longest = ~u64{0}) {
    runs all;
    for (const u64 symbol : symbols) {
        if (all.empty() || all.back().first != symbol || all.back().second == longest) all.emplace_back(symbol, 0);
        ++all.back().second;
    }
    return all;
}

inline u64 count_of(const values& symbols, u64 symbol) {
    return static_cast<u64>(std::count(symbols.begin(), symbols.end(), symbol));
}

inline std::string records_of(const values& symbols, unsigned symbol_bytes, unsigned length_bytes) {
    std::string all;
    for (const auto& [symbol, length] : runs_of(symbols, low_mask(8 * length_bytes)))
        all += pack({symbol}, 8 * symbol_bytes) + pack({length}, 8 * length_bytes);
    return all;
}

inline std::string rl_bwt_file(const values& symbols, unsigned symbol_bytes, unsigned length_bytes) {
    return pack({symbol_bytes, length_bytes}, 64) + records_of(symbols, symbol_bytes, length_bytes);
}

/// This and the next two take codes, 0 being the terminator.
inline std::string bre_file(const values& codes) {
    return "BRE\1" + pack({1, 1, 2, 0}, 8) + pack({6, 5}, 64) + "notes" + records_of(codes, 1, 1) + pack({0}, 16) +
           pack({runs_of(codes, 255).size(), codes.size(), runs_of(codes).size()}, 64);
}

inline std::string sga_file(const values& codes) {
    values records;
    for (const auto& [symbol, length] : runs_of(codes, 31)) records.push_back(32 * symbol + length);
    return "\xca\xca" + pack({count_of(codes, 0), codes.size(), records.size()}, 64) + pack({0}, 32) + pack(records, 8);
}

inline std::string fmd_file(const values& codes) {
    std::string data, bits;
    values counts(7), totals;
    const auto end_block = [&] {
        values words((64 - data.size() % 64) / 8 * (bits.empty() ? 0 : 1));
        for (size_t i = 0; i < bits.size(); ++i) words[i / 64] |= u64{bits[i] == '1'} << (63 - i % 64);
        std::string header = counts[0] < 1U << 14 ? pack(counts, 16, 8) : pack(counts, 32, 8);
        if (header.size() > 16) header[7] |= 0x40;
        data += pack(words, 64) + header;
        bits.clear();
        counts.assign(7, 0);
    };
    const auto binary = [](u64 value, unsigned digits) {
        std::string written;
        while (digits-- > 0) written += (value >> digits) % 2 == 1 ? '1' : '0';
        return written;
    };
    end_block();
    for (const auto& [symbol, length] : runs_of(codes)) {
        const unsigned digits = bit_width(length);
        const std::string code =
            binary(digits, 2 * bit_width(digits) - 1) + binary(length, digits - 1) + binary(symbol, 3);
        if (bits.size() + code.size() > 8 * (64 - data.size() % 64)) end_block();
        bits += code;
        counts[0] += length;
        counts[1 + symbol] += length;
    }
    end_block();
    for (u64 symbol = 0; symbol < 6; ++symbol) totals.push_back(count_of(codes, symbol));
    return "RLD\3" + pack({3, 6}, 16) + pack({0, data.size(), 0}, 64) + pack(totals, 64) + data;
}

}  // namespace plcp_em::test
