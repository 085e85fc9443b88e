// The oracle on the texts and files that the program is given.
#pragma once

#include <random>
#include <string>

#include "support/oracle.hpp"

namespace plcp_em::test {

inline values symbols_of(const std::string& text) {
    const std::vector<u8> data(text.begin(), text.end());
    return {data.begin(), data.end()};
}

/// Of the symbols plus one, and then a 0.
inline oracle suffixes_of(values symbols) {
    for (u64& symbol : symbols) ++symbol;
    return oracle(terminated(symbols));
}

inline oracle suffixes_of(const std::string& text) {
    return suffixes_of(symbols_of(text));
}

/// The BWT as other tools print it.
inline std::string raw_bwt_of(const std::string& text, char terminator) {
    std::string raw;
    for (const u64 symbol : suffixes_of(text).bwt) raw += symbol == 0 ? terminator : static_cast<char>(symbol - 1);
    return raw;
}

/// Random letters, the last 300 of which repeat the first.
inline std::string random_text(size_t size, const std::string& letters = "ACGT", u64 seed = 1) {
    std::mt19937_64 random(seed);
    std::string text(size - 300, 0);
    for (char& letter : text) letter = letters[random() % letters.size()];
    return text + text.substr(0, 300);
}

}  // namespace plcp_em::test
