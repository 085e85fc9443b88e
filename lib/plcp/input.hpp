// What the construction starts from.
#pragma once

#include <optional>
#include <variant>

#include "format/int_vector.hpp"

namespace plcp_em::plcp {

enum class string_shape {
    linear,   ///< The string ends in its only 0.
    circular  ///< The BWT is that of the rotations, and 0 is a symbol like any other.
};

/// A full suffix array, from which samples are streamed.
struct suffix_array {
    format::packed_array positions;
};

struct input {
    format::packed_array bwt;
    /// The same symbols in text order, of any width. If it is missing, it is rebuilt where it is needed.
    std::optional<format::packed_array> text = std::nullopt;
    /// A full ISA is samples at rate 1. With nothing here, samples are derived from the BWT.
    std::variant<std::monostate, format::isa_samples, suffix_array> positions = {};
    string_shape shape = string_shape::linear;
};

}  // namespace plcp_em::plcp
