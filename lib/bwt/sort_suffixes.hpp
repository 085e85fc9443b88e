// The driver: which leaves are sorted and which sections are merged, and when.
#pragma once

#include "bwt/storage/sort_state.hpp"

namespace plcp_em::bwt {

/// Makes one sorted section of the whole text.
void sort_suffixes(sort_state& work);

}  // namespace plcp_em::bwt
