// What the first walk learns of a collection's strings.
//
// LF sends the k-th terminator to rank k, which is not its own, so a sublist ends where it steps over one. And each
// string gets a walker at its own rank, its *end sublist*, which goes back to the first start of a sublist or through
// all of the string.
#pragma once

#include "walk/derive/list_ranking.hpp"

namespace plcp_em::walk {

struct end_sublists {
    /// The positions that each string's end sublist has covered, for one batch of strings after another.
    std::vector<format::packed_array> lengths;
    /// These two are keyed by string. The sublist at which an end sublist has arrived, if any,
    io::sorter entries;
    /// and its inner samples but the first.
    io::sorter inner_samples;

    /// Calls `visit(string, length)` in order.
    template <class t_visit>
    void for_each_length(io::job& job, t_visit visit) const {
        u64 string = 0;
        for (const format::packed_array& batch : lengths) {
            format::array_reader(job, batch, 16 * kib).scan(0, batch.size, [&](u64, u64 length) {
                visit(string++, length);
            });
        }
    }
};

}  // namespace plcp_em::walk
