// From the rows that the tiles keep to the file of ISA samples.
#pragma once

#include "bwt/storage/sort_state.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::bwt {

/// For the user's text, which is the sorted view and its `terminators`, 0 or 1; or a power of a rotation of the view.
void write_isa_samples(const sort_state& work, u64 terminators, io::sink& to, sdsl_format format);

}  // namespace plcp_em::bwt
