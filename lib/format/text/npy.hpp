// NumPy's .npy files, of one or two dimensions and an integer type.
//
//   \x93NUMPY | u8 major, u8 minor version | the header's length, a u16 in version 1 and a u32 later | header | data
//
// The header is a Python dictionary, such as {'descr': '<u2', 'fortran_order': False, 'shape': (6,), }.
#pragma once

#include <optional>

#include "format/packed_array.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::format {

struct npy_array {
    packed_array values;
    std::optional<u64> rows;  ///< Set for two dimensions.
};

/// Throws an `input_error` that names any other shape or type, a negative value, and a size that is not the header's.
npy_array open_npy(io::job& job, const io::shared_source& file);

/// For `size` unsigned little-endian integers of 1, 2, 4 or 8 bytes.
void write_npy_header(io::writer& out, u64 size, unsigned value_bytes);

}  // namespace plcp_em::format
