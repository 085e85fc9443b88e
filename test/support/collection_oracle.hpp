// The arrays of a collection by their definitions, and random collections.
#pragma once

#include <array>
#include <utility>

#include "support/oracle.hpp"
#include "support/words.hpp"

namespace plcp_em::test {

struct collection_oracle {
    /// A 0 ends each string of `strings`.
    explicit collection_oracle(values strings)
        : text(std::move(strings)), sa(text.size()), bwt(sa), lcp(bwt), da(bwt), plcp(bwt) {
        values string_at;
        for (u64 position = 0, length = 0; position < text.size(); ++position, ++length) {
            string_at.push_back(lengths.size());
            if (text[position] == 0) lengths.push_back(std::exchange(length, ~u64{0}));
        }
        const auto common = [&](u64 a, u64 b) {
            u64 length = 0;
            while (text[a + length] != 0 && text[a + length] == text[b + length]) ++length;
            return length;
        };
        std::iota(sa.begin(), sa.end(), 0);
        std::stable_sort(sa.begin(), sa.end(), [&](u64 a, u64 b) {
            const u64 length = common(a, b);
            return text[a + length] < text[b + length];
        });
        for (u64 rank = 0; rank < sa.size(); ++rank) {
            bwt[rank] = sa[rank] == 0 ? 0 : text[sa[rank] - 1];
            da[rank] = string_at[sa[rank]];
            plcp[sa[rank]] = lcp[rank] = rank == 0 ? 0 : common(sa[rank - 1], sa[rank]);
        }
    }

    values text, sa, bwt, lcp, da, plcp, lengths;
};

/// With duplicates, empty strings, suffixes of other strings, and now and then a long one.
inline values random_collection(std::mt19937_64& random, size_t count, size_t usual_length, u64 sigma) {
    std::vector<values> strings;
    values text;
    while (strings.size() < count) {
        const u64 kind = strings.empty() ? 4 + random() % 2 : random() % 8;
        values next = kind < 3 ? strings[random() % strings.size()] : values{};
        if (kind == 0) next.erase(next.begin(), next.begin() + static_cast<long>(random() % (next.size() + 1)));
        if (kind == 1 && !next.empty()) next[random() % next.size()] = 1 + random() % sigma;
        if (kind > 3)
            next = repetitive_word(random, random() % (random() % count == 0 ? 3000 : usual_length + 1), sigma);
        text.insert(text.end(), next.begin(), next.end());
        text.push_back(0);
        strings.push_back(std::move(next));
    }
    return text;
}

}  // namespace plcp_em::test
