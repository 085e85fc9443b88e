// What an editor or a shell adds around a raw BWT: a byte-order mark before it, and white space behind it.
#pragma once

#include <vector>

#include "format/byte_order.hpp"

namespace plcp_em::format {

/// The bytes at both ends of a file that are no symbols.
struct margins {
    u64 front = 0, back = 0;

    bool operator==(const margins& other) const { return front == other.front && back == other.back; }
};

/// The likeliest first: that leaves out the bytes that occur nowhere else. `terminator` is never left out.
std::vector<margins> possible_margins(const packed_array& file, const byte_histogram& counts,
                                      std::optional<u8> terminator);

/// Takes the margins off `file` and off `counts`, and returns the one at the back.
std::string cut_margins(margins cut, packed_array& file, byte_histogram& counts);

}  // namespace plcp_em::format
