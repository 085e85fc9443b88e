// Both strands of a collection of DNA or RNA.
#pragma once

#include "format/packed_array.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::format {

/// A copy in scratch in which each string is followed by its reverse complement. A 0 ends each string of both.
/// A pairs with U in a string that has U and no T, and otherwise with T.
/// Throws an `input_error` for a symbol that is no IUPAC code of nucleotides and no gap.
packed_array with_both_strands(io::job& job, const packed_array& strings);

/// Puts the reverse complement of `strings` from `first` on, as a whole: the last string comes first. Each ends in a 0.
/// Byte 1 stays as it is. A pairs with U if all of `strings` has U and no T.
void put_other_strand(io::job& job, const packed_array& strings, u64 first, io::writer& out);

}  // namespace plcp_em::format
