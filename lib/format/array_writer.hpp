// Writes an array of integers whose size is known beforehand, in each of the forms that users can ask for.
#pragma once

#include "format/sdsl/int_vector.hpp"

namespace plcp_em::format {

enum class array_form { int_vector, raw, npy };

constexpr const char* name_of(array_form form) {
    return form == array_form::int_vector ? "int_vector" : form == array_form::raw ? "raw" : "npy";
}

struct array_shape {
    array_form form;
    sdsl_format format;  ///< Of an `int_vector<>`.
    u64 size;
    unsigned width;  ///< Whole bytes, unless it is an `int_vector<>`.
};

class array_writer {
  public:
    array_writer(io::memory_budget& budget, size_t buffer_bytes, io::sink& to, const array_shape& shape);
    array_writer(const array_writer&) = delete;

    unsigned width() const { return shape_.width; }
    /// Takes values that `pack_in_place` has packed, and overwrites them.
    void put_packed(span<u64> values);
    /// It hands the bytes so far to the sink, which must save them.
    void describe(io::archive& saved);
    void finish();

  private:
    array_shape shape_;
    io::writer out_;
    io::bit_writer bits_{out_};
};

}  // namespace plcp_em::format
