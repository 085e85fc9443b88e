// A walk with no samples: it cuts LF into legs, and links them into a list in text order.
#pragma once

#include "lf/levels.hpp"
#include "order/string_heads.hpp"

namespace plcp_em::order {

struct legs {
    /// In the order of LF, from the leg that starts at the origin. One that ends a string links to a node past all.
    cyclic_list list;
    /// Finished, and keyed by leg. Each has its rank, and how many came before it, in `crumb_format`.
    io::sorter crumbs;
    link_format crumb_format;
    /// A walker leaves a *crumb* at its start, and again after each so many steps. A power of 2.
    u64 crumb_steps;
    std::optional<string_heads> heads;  ///< Of a collection.
};

/// The legs cover each cycle of LF that has a start. `origin` is one. `strings` is 0 unless it is a collection's BWT.
legs walk_legs(const lf::bwt_levels& bwt, const plan& layout, u64 origin, u64 strings);

}  // namespace plcp_em::order
