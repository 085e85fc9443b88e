// The BWT of a string in RAM, by SA-IS (Nong, Zhang and Chan 2009). It takes linear time, whatever the repeats.
#pragma once

#include <functional>

#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::bwt {

struct placed_suffix {
    u64 position, row;
};

/// The suffixes whose rows a caller wants to hear.
struct wanted_rows {
    u64 residues = 0;  ///< Bit i is set if it wants the positions that are i modulo 64.
    std::function<void(span<const placed_suffix>)> take;
};

/// `t_row` is `u32` or `u64`.
template <class t_row>
class suffix_sorter {
  public:
    static constexpr u64 most_symbols = low_mask(8 * sizeof(t_row) - 1);
    /// The symbols before and behind a string that `transform` reads. They may be any.
    static constexpr size_t symbols_before = 1, symbols_behind = 8;
    static u64 ram_bytes(u64 symbols);

    suffix_sorter(io::job& job, size_t symbols);

    /// A row for each symbol, for any use until the next `transform`.
    bytes spare() const { return as_bytes(rows_.all()); }

    /// `text` is not empty, and its symbols are at most 256. Returns the symbol before each suffix, in their order;
    /// that of the first suffix means nothing. A suffix that is a prefix of another comes first. It advances the job
    /// by the text's length, in three steps.
    template <class t_symbol>
    span<const t_row> transform(span<const t_symbol> text, const wanted_rows& wanted);

  private:
    io::job* job_;
    io::buffer<t_row> rows_;
    io::buffer<u8> bits_;  // for the buckets of all strings of names
};

}  // namespace plcp_em::bwt
