// The size of an alphabet that need not fit in RAM.
#pragma once

#include "format/packed_array.hpp"

namespace plcp_em::bwt {

/// Scans `text` about once for each `ram_bytes` / 32 distinct symbols.
u64 count_distinct(io::job& job, const format::packed_array& text);

}  // namespace plcp_em::bwt
