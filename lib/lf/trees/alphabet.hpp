// The symbols of a BWT, and the codes that stand for them.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "format/packed_array.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::lf {

using byte_totals = std::array<u64, 256>;
/// Counts the elements from `first` up to `end` of an array of bytes, as work done.
byte_totals count_bytes(io::job& job, const format::packed_array& array, u64 first, u64 end);
/// The same for each part of a scan of the array.
std::vector<byte_totals> count_bytes(io::job& job, const format::packed_array& array, const format::split_scan& scan);

/// Codes sort as their symbols do. They are 0 to sigma - 1 if a table of the symbols fits a small part of the budget.
/// Otherwise a symbol is its own code, which needs no table: sigma is large then, so the width is still O(log sigma).
class symbol_codes {
  public:
    /// Scans `bwt`. `max_symbols` overrides the size of the table.
    symbol_codes(io::job& job, const format::packed_array& bwt, std::optional<u64> max_symbols);

    /// Known only if the codes are dense.
    std::optional<u64> sigma() const { return sigma_; }
    u64 largest_code() const { return largest_code_; }
    unsigned code_bits() const { return std::max(bit_width(largest_code_), 1U); }
    /// How often 0 occurs.
    u64 zeros() const { return zeros_; }

    /// Nothing for a symbol that the BWT is known not to hold.
    std::optional<u64> find(u64 symbol) const {
        if (!sigma_) return symbol <= largest_code_ ? std::optional(symbol) : std::nullopt;
        const entry& found = slot_of(symbol);
        return found.code_plus_one == 0 ? std::nullopt : std::optional(found.code_plus_one - 1);
    }
    /// The codes of the symbols 0 to 255; 0 for those that the BWT does not hold.
    std::array<u8, 256> byte_codes() const;

  private:
    struct entry {
        u64 symbol, code_plus_one;  // 0 in an empty slot
    };

    entry& slot_of(u64 symbol) const {
        const size_t mask = table_.size() - 1;
        size_t at = mix(symbol) & mask;
        while (table_[at].code_plus_one != 0 && table_[at].symbol != symbol) at = (at + 1) & mask;
        return table_[at];
    }
    void scan_bytes(io::job& job, const format::packed_array& bwt);
    void scan_integers(io::job& job, const format::packed_array& bwt, u64 max_symbols);
    void assign_codes(io::memory_budget& budget);

    io::buffer<entry> table_;  // open addressing, at most half full
    std::optional<u64> sigma_;
    u64 largest_code_ = 0, zeros_ = 0;
};

}  // namespace plcp_em::lf
