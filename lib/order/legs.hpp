// A walk with no samples: it cuts LF into legs, and links them into a list in text order.
#pragma once

#include "lf/levels.hpp"
#include "order/list_ranking.hpp"

namespace plcp_em::order {

/// A walker leaves a *crumb* at its start, and again after each so many steps.
constexpr u64 crumb_steps = 16;

struct legs {
    cyclic_list list;  ///< In the order of LF, from the leg that starts at the origin.
    /// Finished, and keyed by leg. Each has its rank, and how many came before it, in `crumb_format`.
    io::sorter crumbs;
    link_format crumb_format;
};

/// The legs cover each cycle of LF that has a start. `origin` is one.
legs walk_legs(const lf::bwt_levels& bwt, const plan& layout, u64 origin);

}  // namespace plcp_em::order
