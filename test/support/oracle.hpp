// Suffix array, BWT and LCP by their definitions.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "io/bits.hpp"

namespace plcp_em::test {

using values = std::vector<u64>;

/// Sorts the rotations of a string. With a terminator, they sort as its suffixes do.
struct oracle {
    explicit oracle(values string) : text(std::move(string)), sa(text.size()), isa(sa), bwt(sa), lcp(sa), plcp(sa) {
        const u64 n = text.size();
        values twice = text;
        twice.insert(twice.end(), text.begin(), text.end());
        const auto common = [&](u64 a, u64 b) {
            return static_cast<u64>(std::mismatch(&twice[a], &twice[a] + n, &twice[b]).first - &twice[a]);
        };
        std::iota(sa.begin(), sa.end(), 0);
        std::stable_sort(sa.begin(), sa.end(), [&](u64 a, u64 b) {
            const u64 length = common(a, b);
            return length < n && twice[a + length] < twice[b + length];
        });
        for (u64 rank = 0; rank < n; ++rank) {
            isa[sa[rank]] = rank;
            bwt[rank] = twice[sa[rank] + n - 1];
            plcp[sa[rank]] = lcp[rank] = rank == 0 ? 0 : common(sa[rank - 1], sa[rank]);
        }
    }

    values samples(u64 rate) const {
        values ranks;
        for (u64 position = 0; position < isa.size(); position += rate) ranks.push_back(isa[position]);
        return ranks;
    }

    values text, sa, isa, bwt, lcp, plcp;
};

inline values terminated(values text) {
    text.push_back(0);
    return text;
}

/// The shortest w of which `string` is a power.
inline values primitive_root(values string) {
    for (size_t period = 1;; ++period) {
        if (string.size() % period != 0 ||
            !std::equal(string.data() + period, string.data() + string.size(), string.data()))
            continue;
        string.resize(period);
        return string;
    }
}

}  // namespace plcp_em::test
