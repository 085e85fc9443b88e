// Thresholds, run samples and repeats by their definitions.
#pragma once

#include <map>

#include "support/collection_oracle.hpp"
#include "support/memory_file.hpp"

namespace plcp_em::test {

/// The six files, by their endings. One string is a collection of one.
inline std::map<std::string, std::string> threshold_files_of(const collection_oracle& strings, unsigned number_bytes) {
    const values& bwt = strings.bwt;
    values heads, lengths, least, ranks, firsts, lasts;
    std::map<u64, u64> behind;  // each symbol's last run
    for (u64 first = 0, end = 0; first < bwt.size(); first = end) {
        for (++end; end < bwt.size() && bwt[end] == bwt[first] && bwt[first] != 0;) ++end;
        heads.push_back(bwt[first]);
        lengths.push_back(end - first);
        const bool has_earlier = bwt[first] != 0 && behind.count(bwt[first]) > 0;
        const u64* lcp = strings.lcp.data();
        const u64* found = has_earlier ? std::min_element(lcp + behind[bwt[first]], lcp + first + 1) : lcp;
        least.push_back(*found);
        ranks.push_back(static_cast<u64>(found - lcp));
        firsts.insert(firsts.end(), {first, strings.sa[first]});
        lasts.insert(lasts.end(), {end - 1, strings.sa[end - 1]});
        behind[bwt[first]] = end;
    }
    const unsigned width = 8 * number_bytes;
    return {{".bwt.heads", pack(heads, 8)},   {".bwt.len", pack(lengths, width)}, {".thr", pack(least, width)},
            {".thr_pos", pack(ranks, width)}, {".ssa", pack(firsts, width)},      {".esa", pack(lasts, width)}};
}

/// The string, start and end of each maximal range, one after the other.
inline values repeats_of(const collection_oracle& strings, u64 min_length) {
    std::vector<bool> marked(strings.text.size() + 1);
    for (size_t i = 0; i < strings.plcp.size(); ++i) {
        for (u64 j = 0; strings.plcp[i] >= min_length && j < strings.plcp[i]; ++j) marked[i + j] = true;
    }
    values found;
    for (u64 i = 0, string = 0, first = 0; i < strings.text.size(); ++i) {
        if (marked[i] && (i == 0 || !marked[i - 1])) found.insert(found.end(), {string, i - first});
        if (marked[i] && !marked[i + 1]) found.push_back(i + 1 - first);
        if (strings.text[i] != 0) continue;
        ++string;
        first = i + 1;
    }
    return found;
}

}  // namespace plcp_em::test
