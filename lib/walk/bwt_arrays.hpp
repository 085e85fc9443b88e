// A BWT in rank order, and what else is known of its string. A linear string ends in its only 0, and each
// string of a collection in a 0 of its own.
#pragma once

#include <optional>
#include <variant>

#include "format/sdsl/int_vector.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::walk {

/// A full suffix array, from which samples are streamed.
struct suffix_array {
    format::packed_array positions;
};

/// A full ISA is samples at rate 1. With nothing here, samples are derived from the BWT, as a collection's always are.
using known_positions = std::variant<std::monostate, format::isa_samples, suffix_array>;

struct bwt_arrays {
    format::packed_array bwt;
    /// The same symbols in text order, of any width. If it is missing, it is rebuilt where it is needed.
    std::optional<format::packed_array> text = std::nullopt;
    known_positions positions = {};
    string_shape shape = string_shape::linear;
};

}  // namespace plcp_em::walk
