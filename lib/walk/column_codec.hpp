// A column in scratch: a series of strips, each a `strip_head` and then its values, packed into words.
// Strips let a reader go through many columns side by side with one buffer.
#pragma once

#include "walk/unary.hpp"

namespace plcp_em::walk {

/// Stands for a width in bits where the values are coded in unary.
constexpr unsigned unary_width = 0;

/// Appends bytes as fields of `width` bits, from 1 to 8.
void pack_fields(const_bytes values, unsigned width, io::bit_writer& out);

struct strip_head {
    u32 stored_words = 0;
    /// Unless it is 0, so many words of unary codes are stored squeezed: the map, and then the kept bytes. That is for
    /// a repetitive text, whose gains are nearly all 0.
    u32 squeezed_words = 0;
};

class strip_writer {
  public:
    strip_writer(io::job& job, const lf::kernels& cpu, size_t max_values, unsigned width, io::sink& to);

    void write(const_bytes values);
    void flush() { out_.flush(); }

  private:
    void write_squeezed(const_bytes values, size_t words);

    const lf::kernels* cpu_;
    unsigned width_;
    io::writer out_;
    unary_encoder unary_;
};

class strip_reader {
  public:
    /// Where the next strip of a column lies.
    struct place {
        io::read_ahead ahead;
        u64 offset = 0;
        strip_head head = {};
    };

    strip_reader(io::memory_budget& budget, const lf::kernels& cpu, size_t max_values)
        : cpu_(&cpu), packed_(budget, max_values + 2 + lf::slack_bytes / sizeof(u64)) {}

    /// Reads and frees the next strip. Writes up to eight bytes past `values`.
    void read(io::scratch_file& column, place& next, unsigned width, bytes values);

  private:
    const lf::kernels* cpu_;
    io::buffer<u64> packed_;
};

}  // namespace plcp_em::walk
