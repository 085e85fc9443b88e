// The BWT of an integer text or a collection, by way of a byte text that sorts alike.
#pragma once

#include "bwt/transform.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::bwt {

/// As `transform_linear` and `transform_circular`, for a text of any width. The BWT is an `int_vector<>` of that width.
void transform_integers(io::job& job, const format::packed_array& text, string_shape shape, io::sink& bwt,
                        io::sink* isa_samples, sdsl_format format);

/// `text` has a 0 behind each string. The BWT is an `int_vector` of its width, over `symbols`.
/// It lets go of `text` before the sort, which frees a copy in scratch that no one else holds.
void transform_collection(io::job& job, format::packed_array text, alphabet symbols, io::sink& bwt, sdsl_format format);

}  // namespace plcp_em::bwt
