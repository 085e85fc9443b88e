// What each product is expected to cost, phase by phase. The BWT builder adds its own part.
#pragma once

#include "api/open_inputs.hpp"

namespace plcp_em::api {

enum class product { plcp, lcp, sa, matches, corpus, index, verdict };

void expect_phases(io::job& job, const open_inputs& in, product wanted);

}  // namespace plcp_em::api
