// A column in scratch: a series of strips, each a u64 count of words and then its values, packed into those words.
// Strips let a reader go through many columns side by side with one buffer.
#pragma once

#include "walk/unary.hpp"

namespace plcp_em::walk {

/// Stands for a width in bits where the values are coded in unary.
constexpr unsigned unary_width = 0;

/// Appends bytes as fields of `width` bits, from 1 to 8.
void pack_fields(const_bytes values, unsigned width, io::bit_writer& out);

class strip_writer {
  public:
    strip_writer(io::job& job, const lf::kernels& cpu, size_t max_values, unsigned width, io::sink& to);

    void write(const_bytes values);
    void flush() { out_.flush(); }

  private:
    unsigned width_;
    io::writer out_;
    unary_encoder unary_;
};

class strip_reader {
  public:
    /// Where the next strip of a column lies.
    struct place {
        io::read_ahead ahead;
        u64 offset = 0, words = 0;
    };

    strip_reader(io::memory_budget& budget, size_t max_values) : packed_(budget, max_values + 2) {}

    /// Reads and frees the next strip. Writes up to eight bytes past `values`.
    void read(io::scratch_file& column, place& next, unsigned width, bytes values);

  private:
    io::buffer<u64> packed_;
};

}  // namespace plcp_em::walk
