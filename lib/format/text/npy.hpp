// NumPy's .npy files, of one dimension and an integer type.
//
//   \x93NUMPY | u8 major, u8 minor version | the header's length, a u16 in version 1 and a u32 later | header | data
//
// The header is a Python dictionary, such as {'descr': '<u2', 'fortran_order': False, 'shape': (6,), }.
#pragma once

#include "format/packed_array.hpp"

namespace plcp_em::format {

/// Throws an `input_error` that names any other shape or type, a negative value, and a size that is not the header's.
packed_array open_npy(io::job& job, const io::shared_source& file);

}  // namespace plcp_em::format
