// Match lengths by their definition.
#pragma once

#include "matches/matches.hpp"
#include "support/oracle.hpp"

namespace plcp_em::test {

/// A value below `min_length` becomes one less than its left neighbour, or 0.
inline values from_length(values lengths, u64 min_length) {
    for (u64 at = 0, left = 0; at < lengths.size(); left = lengths[at++]) {
        if (lengths[at] < min_length) lengths[at] = std::max<u64>(left, 1) - 1;
    }
    return lengths;
}

/// Compares all pairs of positions. A 0 ends each string of `text`. `counts(own, other)` tells the partners.
template <class t_counts>
values longest_matches(const values& text, t_counts counts) {
    values longest(text.size());
    for (u64 distance = 1; distance < text.size(); ++distance) {
        for (u64 left = text.size() - distance, length = 0; left-- > 0;) {
            const u64 right = left + distance;
            length = text[left] != 0 && text[left] == text[right] ? length + 1 : 0;
            if (length > longest[left] && counts(left, right)) longest[left] = length;
            if (length > longest[right] && counts(right, left)) longest[right] = length;
        }
    }
    return longest;
}

/// `task.others` is a reference, or nothing.
inline values match_oracle(const values& text, const matches::match_task& task) {
    values longest = longest_matches(text, [&](u64 own, u64 other) {
        return task.with == match_partner::reference ? task.others.holds(other)
                                                     : task.with == match_partner::any || other < own;
    });
    longest.erase(longest.begin() + static_cast<long>(task.others.first),
                  longest.begin() + static_cast<long>(task.others.end));
    return from_length(longest, task.min_length);
}

}  // namespace plcp_em::test
