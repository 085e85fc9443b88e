// How the symbols of an integer text or a collection are spelled in bytes that sort alike.
//
// A symbol takes k digits, highest first, and each of the k places has a range of bytes to itself. A collection's
// terminator is byte 1 and then its string's number, in digits above all others. Byte 0 ends a text that is not
// circular.
#pragma once

#include <array>
#include <vector>

#include "format/byte_order.hpp"
#include "lf/kernels/kernels.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::bwt {

class spelling {
  public:
    /// Scans the text. Throws an `input_error` if its terminators are not those of `shape`.
    spelling(io::job& job, const format::packed_array& text, string_shape shape);

    u64 places() const { return places_; }
    u64 radix() const { return radix_; }
    u64 terminators() const { return terminators_; }
    u64 sigma() const { return sigma_; }
    u8 byte_of(u64 place, u64 digit) const { return static_cast<u8>(first_letter_ + place * radix_ + digit); }
    /// Whether a byte is the last of a terminator's.
    bool ends_terminator(u64 byte) const { return byte - first_letter_ >= places_ * radix_; }
    /// From what the digits make up.
    u64 symbol_of(u64 value) const { return is_dense_ ? symbol_of_[value] : value; }

    /// For a text whose symbols take one place: the symbol that a byte stands for or ends.
    lf::byte_map symbols_of_bytes() const;

    /// Writes the bytes of `text`, which it was made for, to scratch. If a symbol has several, it counts them.
    format::packed_array spell(const format::packed_array& text, format::byte_histogram& counts) const;

  private:
    /// Returns the largest symbol.
    u64 survey(const format::packed_array& text);
    class speller;
    void choose_places(u64 largest);

    io::job* job_;
    format::split_scan scan_;
    std::vector<u64> terminators_before_;  // each part of the scan
    string_shape shape_;
    u64 terminators_ = 0, sigma_ = 0;
    u64 first_letter_, places_ = 1, radix_ = 1, number_places_ = 0, number_radix_ = 0;
    bool is_dense_ = false;  // if so, a byte's one digit is its place among those that occur
    std::array<u8, 256> digit_of_{}, symbol_of_{};
};

}  // namespace plcp_em::bwt
