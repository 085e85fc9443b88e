// A BWT of a byte a symbol: finding its terminator and its order.
#pragma once

#include "format/bwt/bwt_file.hpp"

namespace plcp_em::format {

bwt_file open_raw_bwt(io::job& job, const seekable_file& file, const inputs& how, size_t reading);

}  // namespace plcp_em::format
