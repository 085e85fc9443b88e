// sdsl's `int_vector` files, of both generations.
//
//   sdsl 2, fixed width:   u64 bits                  data, padded to whole words
//   sdsl 2, int_vector<>:  u64 bits, u8 width        data
//   sdsl 3:                u64 width << 56 | bits    data
#pragma once

#include "format/packed_array.hpp"
#include "io/scratch/stream.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::format {

/// The template argument of an `int_vector`: `bit_vector`, `int_vector<8>` or `int_vector<>`.
enum class vector_type { bits, bytes, integers };

constexpr vector_type vector_type_of(alphabet symbols) {
    return symbols == alphabet::bytes ? vector_type::bytes : vector_type::integers;
}

/// A vector inside a file.
struct located_vector {
    packed_array array;
    sdsl_format format;
    u64 end_bytes;  ///< The offset of what follows it.
};

/// Parses the vector at `offset`. Throws an `input_error` if its header is wrong or claims more than the file holds.
located_vector locate_vector(const io::shared_source& file, u64 offset, vector_type type);

/// Parses a file that is one vector and `trailer_bytes` more. Throws an `input_error` if it is anything else.
packed_array open_int_vector(const io::shared_source& file, vector_type type, u64 trailer_bytes = 0);

/// Writes the header of a vector that is part of a larger structure. For a file of its own, use `vector_writer`.
void write_vector_header(io::writer& out, sdsl_format format, vector_type type, u64 size, unsigned width);

/// ISA[0], ISA[rate], ISA[2 rate], ...
struct isa_samples {
    packed_array ranks;
    u64 rate = 0;
};

/// Parses a `KEY_ISA_SAMPLES` file: an `int_vector<>`, then the rate as a u64.
isa_samples open_isa_samples(const io::shared_source& file);

}  // namespace plcp_em::format
