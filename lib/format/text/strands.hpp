// Both strands of a collection of DNA or RNA.
#pragma once

#include "format/packed_array.hpp"

namespace plcp_em::format {

/// A copy in scratch in which each string is followed by its reverse complement. A 0 ends each string of both.
/// A pairs with U in a string that has U and no T, and otherwise with T.
/// Throws an `input_error` for a symbol that is no IUPAC code of nucleotides and no gap.
packed_array with_both_strands(io::job& job, const packed_array& strings);

}  // namespace plcp_em::format
