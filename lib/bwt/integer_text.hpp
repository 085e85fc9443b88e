// The BWT of an integer text, by way of a byte text that sorts alike.
#pragma once

#include "bwt/transform.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::bwt {

/// As `transform_linear` and `transform_circular`, for a text of any width. The BWT is an `int_vector<>` of that width.
void transform_integers(io::job& job, const format::packed_array& text, string_shape shape, io::sink& bwt,
                        io::sink& isa_samples, sdsl_format format);

}  // namespace plcp_em::bwt
