// A *section* is a range of text positions, and stands for the suffixes that start there; they run on to the end of the
// text. A suffix's *row* is its rank within a section. The text is cut into *leaves*, which are sorted one by one and
// then merged, neighbour with neighbour, until one section is left.
#pragma once

#include "io/bits.hpp"

namespace plcp_em::bwt {

/// Also serves for other ranges: of rows, of addresses, of leaves.
struct section {
    u64 begin = 0, end = 0;
    u64 size() const { return end - begin; }
};

/// What is known about the two ends of a sorted section.
struct section_ends {
    u64 first_row = 0;  ///< Of its first suffix.
    u64 end_rank = 0;   ///< How many of its suffixes are smaller than the one just behind it.
};

}  // namespace plcp_em::bwt
