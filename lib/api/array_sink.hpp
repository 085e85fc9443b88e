// Where an array goes, and in what form.
#pragma once

#include "format/array_writer.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::api {

struct array_sink {
    io::sink* to = nullptr;  ///< Null if it is not wanted.
    sdsl_format format = sdsl_format::v2;
    /// If set, little-endian integers of 1 to 8 bytes instead of an `int_vector<>`.
    std::optional<unsigned> raw_bytes = std::nullopt;
    bool is_npy = false;

    format::array_form form() const {
        return is_npy ? format::array_form::npy : raw_bytes ? format::array_form::raw : format::array_form::int_vector;
    }
    /// For `size` values up to `largest`. If that overflows, an `input_error` says so of `subject`, and names `option`.
    format::array_shape shape_for(u64 size, u64 largest, const std::string& subject, const std::string& option) const {
        const unsigned needed = std::max(bit_width(largest), 1U);
        const unsigned width = raw_bytes ? 8 * *raw_bytes : !is_npy ? needed : needed <= 32 ? 32 : 64;
        if (needed <= width) return {form(), format, size, width};
        const u64 enough = is_npy ? u64{1} << bit_width((needed - 1) / 8) : ceil_div(needed, 8);
        throw input_error(subject + ", " + std::to_string(largest) + ", overflows " + std::to_string(width / 8) +
                          "-byte integers; use `" + option + " = " + std::to_string(enough) + "`");
    }
};

}  // namespace plcp_em::api
