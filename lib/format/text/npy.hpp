// NumPy's .npy files, of one or two dimensions and an integer type.
//
//   \x93NUMPY | u8 major, u8 minor version | the header's length, a u16 in version 1 and a u32 later | header | data
//
// The header is a Python dictionary, such as {'descr': '<u2', 'fortran_order': False, 'shape': (6,), }.
#pragma once

#include <optional>

#include "format/packed_array.hpp"

namespace plcp_em::format {

struct npy_array {
    packed_array values;
    std::optional<u64> rows;  ///< Set for two dimensions.
};

/// Throws an `input_error` that names any other shape or type, a negative value, and a size that is not the header's.
npy_array open_npy(io::job& job, const io::shared_source& file);

/// What a header says.
struct npy_layout {
    u64 data_offset;
    std::string type;  ///< Such as <u2: the byte order, the kind and the size.
    u64 size;
    std::optional<u64> rows;

    unsigned value_bytes() const { return static_cast<unsigned>(type[2] - '0'); }
    bool is_big_endian() const { return type[0] == '>'; }
};

/// `file` may end behind the header. Throws as `open_npy` does.
npy_layout read_npy_header(const io::source& file);

/// For one dimension.
std::string npy_header_for(const std::string& type, u64 size);

}  // namespace plcp_em::format
