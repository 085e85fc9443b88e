// The suffix array of a string in RAM: its LMS suffixes are sorted, and the order of the rest is induced from theirs.
#pragma once

#include "bwt/leaves/lms_sorter.hpp"

namespace plcp_em::bwt {

/// A suffix's position, and the symbol before it. So neither a scan that passes it nor the BWT needs the text.
struct suffix_entry {
    static constexpr unsigned symbol_bits = bit_width(leaf_alphabet - 1);
    static_assert(most_sorted_symbols << symbol_bits <= u64{1} << 32);

    static u32 make(u32 position, u32 before) { return position << symbol_bits | before; }
    static u32 position(u32 entry) { return entry >> symbol_bits; }
    static u32 before(u32 entry) { return entry % (1U << symbol_bits); }
};

class suffix_sorter {
  public:
    static u64 ram_bytes(u64 most_symbols) {
        return lms_sorter::memory_words(most_symbols) * sizeof(u64) + lms_sorter::ram_bytes(most_symbols);
    }

    suffix_sorter(io::job& job, size_t most_symbols);

    /// Four bytes a symbol, and more, for any use until the next `sort`.
    bytes spare() const { return as_bytes(memory_.all()); }

    /// `padded` is a 0 and then the string, which is not empty. Returns a `suffix_entry` for each row. A suffix
    /// that is a prefix of another comes first.
    template <class t_symbol>
    span<const u32> sort(span<const t_symbol> padded);

  private:
    io::job* job_;
    io::buffer<u64> memory_;
    lms_sorter lms_;
};

}  // namespace plcp_em::bwt
