// The last scan: gains and corrections in text order become the 2n-1 bits.
#pragma once

#include "order/columns.hpp"
#include "plcp/corrections.hpp"

namespace plcp_em::plcp {

/// The vector, rotated so that the position of rank 0, whose value is 0, comes last. A linear string is so already.
///
/// Workers encode their parts at once, though none knows the PLCP value at its start. So a part is cut into segments
/// whose insides are final, and only the zeros between segments wait until they are joined.
class plcp_bits {
  public:
    /// Frees `gains` and `fixes`.
    plcp_bits(order::workspace& work, order::column_table& gains, corrections& fixes, u64 position_of_rank_0);

    /// PLCP[i] is entry (i + shift) % n.
    u64 shift() const { return shift_; }
    /// Writes the vector in whole words.
    void write(io::sink& to) const;

  private:
    class encoder;

    struct segment {
        u64 first_row = 0;
        /// If known, the first entry's value; its zeros are then left out.
        std::optional<u64> first_value;
        u64 bits = 0;
        io::scratch_file words;
    };

    order::workspace* work_;
    u64 shift_, first_row_;
    std::vector<segment> segments_;  // in the order of the vector
};

}  // namespace plcp_em::plcp
