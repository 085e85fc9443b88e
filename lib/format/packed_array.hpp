// Integers of one width, packed into bits somewhere in a source.
#pragma once

#include <functional>
#include <string>

#include "io/checkpoint/archive.hpp"
#include "io/files/read_ahead.hpp"

namespace plcp_em::format {

/// The data of an `int_vector` file, a raw file of bytes or integers, or a view that translates one.
/// The source need not reach past the byte that holds the last bit.
struct packed_array {
    io::shared_source source;
    u64 offset_bytes = 0;
    u64 size = 0;        ///< Elements.
    unsigned width = 8;  ///< Bits an element, from 1 to 64.

    std::string name() const { return source->name(); }
    u64 data_bytes() const { return ceil_div(size * width, 8); }
    /// One element, by a read of its own.
    u64 at(u64 index) const;
    /// Announces the elements from `first` up to `end`.
    void announce(u64 first, u64 end, io::read_ahead& ahead) const;
    void describe(io::archive& saved) {
        saved.contents(source);
        saved.numbers(offset_bytes, size, width);
    }
};

/// Throws the `input_error` for a file that two readings have found to differ.
[[noreturn]] void throw_changed(const std::string& name);

/// A scan of `size` elements on all threads that are worth starting, and that the budget has a MiB and a `read_ahead`
/// for.
class split_scan {
  public:
    split_scan(io::job& job, u64 size);

    unsigned parts() const { return parts_; }
    /// Calls `visit(part, first, end)` for all parts at once.
    void run(const std::function<void(unsigned, u64, u64)>& visit) const;

  private:
    io::job* job_;
    u64 size_;
    unsigned parts_;
};

/// Packs values into fields of `width` bits, at the front of their own array, and pads the last word with zeros.
/// Returns the bytes that hold the fields.
const_bytes pack_in_place(span<u64> values, unsigned width);

/// Unpacks ranges of an array through a buffer of its own.
class array_reader {
  public:
    array_reader(io::memory_budget& budget, packed_array array, size_t buffer_bytes);
    /// With a `read_ahead` of the job's size.
    array_reader(io::job& job, packed_array array, size_t buffer_bytes);

    /// Says which elements will be read, after all that were announced before.
    void announce(u64 first, u64 end);
    void forget_announced();
    /// For an array of bytes: the elements from `first` on, as many as fit the buffer, and at most up to `end`.
    /// 64 more bytes behind them may be loaded.
    const_bytes bytes_from(u64 first, u64 end) { return buffer_.first(load(first, end - first)); }

    /// Fills `out` with the elements from `first` on.
    void read(u64 first, span<u64> out);

    /// Calls `visit(index, value)` for the elements from `first` up to `end`.
    template <class t_visit>
    void for_each(u64 first, u64 end, t_visit visit) {
        const unsigned width = array_.width;
        const u64 mask = low_mask(width);
        while (first < end) {
            const u64 stop = first + load(first, end - first);
            for (u64 bit = first * width % 8; first < stop; ++first, bit += width) {
                visit(first, load_bits(buffer_.data(), bit) & mask);
            }
        }
    }

    /// Announces the elements, and visits them.
    template <class t_visit>
    void scan(u64 first, u64 end, t_visit visit) {
        announce(first, end);
        for_each(first, end, visit);
    }

  private:
    /// Buffers up to `most` elements from `first` on, and returns how many.
    u64 load(u64 first, u64 most);

    packed_array array_;
    io::buffer<u8> buffer_;
    std::unique_ptr<io::read_ahead> ahead_;
};

}  // namespace plcp_em::format
