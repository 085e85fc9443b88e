// Families of strings, for the tests and the benchmarks. Their letters are 1, 2, ...
#pragma once

#include <functional>
#include <random>
#include <vector>

#include "io/bits.hpp"

namespace plcp_em::test {

template <class T = u64>
std::vector<T> fibonacci_word(size_t length) {
    std::vector<T> word{1, 2};
    for (size_t previous = 1; word.size() < length;) {
        const size_t current = word.size();
        for (size_t i = 0; i < previous; ++i) word.push_back(T{word[i]});
        previous = current;
    }
    word.resize(length);
    return word;
}

template <class T = u64>
std::vector<T> thue_morse_word(size_t length) {
    std::vector<T> word(length);
    for (size_t i = 0; i < length; ++i) word[i] = static_cast<T>(1 + count_ones(i) % 2);
    return word;
}

/// The start of the least binary de Bruijn word that is long enough: the Lyndon words whose length divides its order.
template <class T = u64>
std::vector<T> de_bruijn_word(size_t length) {
    const size_t order = std::max(bit_width(length - 1), 1U);
    std::vector<T> word, lyndon{1};
    while (word.size() < length) {
        if (order % lyndon.size() == 0) word.insert(word.end(), lyndon.begin(), lyndon.end());
        for (size_t i = 0; lyndon.size() < order; ++i) lyndon.push_back(T{lyndon[i]});
        while (!lyndon.empty() && lyndon.back() == 2) lyndon.pop_back();
        if (!lyndon.empty()) ++lyndon.back();
    }
    word.resize(length);
    return word;
}

template <class T = u64>
std::vector<T> random_word(std::mt19937_64& random, size_t length, u64 sigma) {
    std::vector<T> word(length);
    for (T& letter : word) letter = static_cast<T>(1 + random() % sigma);
    return word;
}

/// Random letters, with runs and copies of earlier stretches among them, as real texts have.
inline std::vector<u64> repetitive_word(std::mt19937_64& random, size_t length, u64 sigma) {
    std::vector<u64> word;
    while (word.size() < length) {
        const size_t count = 1 + random() % (random() % 8 == 0 ? 300 : 20);
        const bool copies = !word.empty() && random() % 2 == 0;
        const size_t from = !copies || random() % 4 == 0 ? word.size() - 1 : random() % word.size();
        for (size_t i = 0; i < count; ++i) word.push_back(copies ? u64{word[from + i]} : 1 + random() % sigma);
    }
    word.resize(length);
    return word;
}

/// Calls `visit` with every string of `length` letters from `least` up to `least + sigma`.
inline void for_each_word(size_t length, u64 least, u64 sigma,
                          const std::function<void(const std::vector<u64>&)>& visit) {
    std::vector<u64> word(length, least);
    for (size_t carry = 0; carry < length || length == 0;) {
        visit(word);
        if (length == 0) return;
        for (carry = 0; carry < length && ++word[carry] == least + sigma; ++carry) word[carry] = least;
    }
}

}  // namespace plcp_em::test
