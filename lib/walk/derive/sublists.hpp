// A walk with no samples: it cuts LF into sublists, and links them into a list in text order.
#pragma once

#include "lf/trees/levels.hpp"
#include "walk/derive/end_sublists.hpp"

namespace plcp_em::walk {

/// A walker leaves an *inner sample* at its start, and again after each so many steps. A power of 2.
u64 inner_sample_steps(const plan& layout, u64 strings);

struct sublists {
    /// In the order of LF, from the sublist that starts at the origin. One that ends a string links to a node past all.
    cyclic_list list;
    /// Finished, and keyed by sublist. Each has its rank, and how many came before it, in `inner_sample_format`.
    io::sorter inner_samples;
    link_format inner_sample_format;
    std::optional<end_sublists> ends;  ///< Of a collection.
    /// The first sublists, whose starts are worked out again, and so are not among `inner_samples`.
    u64 first_sublists;
    std::function<u64(u64 sublist)> start_of;
};

/// The sublists cover each cycle of LF that has a start. `origin` is one. `strings` is 0 unless it is a collection's
/// BWT.
sublists walk_sublists(const lf::bwt_levels& bwt, const plan& layout, u64 origin, u64 strings);

}  // namespace plcp_em::walk
