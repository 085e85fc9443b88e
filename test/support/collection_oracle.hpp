// The arrays of a collection by their definitions.
#pragma once

#include <utility>

#include "support/oracle.hpp"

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

}  // namespace plcp_em::test
