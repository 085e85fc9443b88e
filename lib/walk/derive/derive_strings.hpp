// The samples of a collection, and the ends of its strings, from the BWT alone.
#pragma once

#include "lf/trees/levels.hpp"
#include "walk/plan.hpp"
#include "walk/string_ends.hpp"

namespace plcp_em::walk {

struct derived_strings {
    format::packed_array samples;  ///< As `sample_finder` gives them.
    string_ends ends;
};

/// Returns nothing if some cycle of LF has no terminator.
std::optional<derived_strings> derive_strings(const lf::bwt_levels& bwt, const plan& layout, u64 strings);

}  // namespace plcp_em::walk
