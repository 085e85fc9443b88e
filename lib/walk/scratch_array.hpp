// Packed arrays in scratch, made from sorted records.
#pragma once

#include "format/packed_array.hpp"
#include "io/sort/sorter.hpp"
#include "walk/plan.hpp"

namespace plcp_em::walk {

/// A sorter for `count` records or so.
inline io::sorter make_sorter(io::scratch_space& space, u64 key_end, unsigned value_bits, u64 count, unsigned writers) {
    return {space, {key_end, value_bits, count, writers, share::sorter_writers.of(space.memory().free_bytes())}};
}

/// Makes an array in scratch. Each of `workers` puts the elements of one part.
format::packed_array write_array(io::scratch_space& space, u64 size, unsigned width, unsigned workers,
                                 const std::function<void(io::key_range part, io::bit_writer&)>& put);

/// Finishes `records`, and makes their values an array of `size` elements, indexed by the keys.
format::packed_array to_array(io::sorter& records, u64 size, unsigned width, unsigned workers);

/// Reads elements at rising indexes, through a window that jumps over what is not asked for.
class array_cursor {
  public:
    array_cursor(io::job& job, format::packed_array array);

    u64 at(u64 index) {
        const u64 bit = index * array_.width;
        if (bit < 8 * first_byte_ || bit + array_.width > 8 * end_byte_) slide_to(index);
        return load_bits(window_.data(), bit - 8 * first_byte_) & low_mask(array_.width);
    }

  private:
    static constexpr u64 window_bytes = 8 * kib, far_bytes = 256 * kib;

    void slide_to(u64 index);

    format::packed_array array_;
    io::buffer<u8> window_;
    io::read_ahead ahead_;
    bool is_scanning_ = false;
    u64 first_byte_ = 0, end_byte_ = 0;
};

}  // namespace plcp_em::walk
