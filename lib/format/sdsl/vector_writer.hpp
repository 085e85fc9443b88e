// Writes an `int_vector` whose size is known beforehand: its header, its data, and the padding to whole words.
#pragma once

#include "format/sdsl/int_vector.hpp"

namespace plcp_em::format {

struct vector_shape {
    sdsl_format format;
    vector_type type;
    u64 size;
    unsigned width;
};

/// The data is given either all by `put`, or all by `append`.
class vector_writer final : public io::sink {
  public:
    vector_writer(io::memory_budget& budget, size_t buffer_bytes, io::sink& to, const vector_shape& shape)
        : out_(budget, buffer_bytes, to), width_(shape.width) {
        write_vector_header(out_, shape.format, shape.type, shape.size, shape.width);
    }

    void put(u64 value) { bits_.put(value, width_); }
    /// Takes elements that are packed already.
    void append(const_bytes packed) override {
        out_.write(packed);
        packed_bytes_ += packed.size();
    }

    void finish() {
        bits_.finish();
        for (; packed_bytes_ % sizeof(u64) != 0; ++packed_bytes_) out_.put(u8{0});
        out_.flush();
    }
    /// Ends a `KEY_ISA_SAMPLES` file.
    void finish_as_samples(u64 rate) {
        finish();
        out_.put(rate);
        out_.flush();
    }

  private:
    io::writer out_;
    io::bit_writer bits_{out_};
    unsigned width_;
    u64 packed_bytes_ = 0;
};

}  // namespace plcp_em::format
