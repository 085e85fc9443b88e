// The last scan: gains and corrections in text order become the 2n-1 bits.
#pragma once

#include "plcp/corrections.hpp"
#include "walk/columns.hpp"

namespace plcp_em::plcp {

/// The vector, rotated so that the position of rank 0, whose value is 0, comes last. A linear string is so already.
///
/// Workers encode their parts at once, though none knows the PLCP value at its start. So a part is cut into fragments
/// whose insides are final, and only the zeros between fragments wait until they are joined.
class plcp_bits {
  public:
    /// Frees `gains` and `fixes`.
    plcp_bits(walk::workspace& work, walk::column_table& gains, corrections& fixes, u64 position_of_rank_0);

    /// With no bits, to load into.
    explicit plcp_bits(walk::workspace& work) : work_(&work) {}
    void describe(io::archive& saved);

    /// PLCP[i] is entry (i + shift) % n.
    u64 shift() const { return shift_; }
    /// Writes the vector in whole words.
    void write(io::sink& to) const;

  private:
    class encoder;

    struct fragment {
        u64 first_cell = 0;
        /// If known, the first entry's value; its zeros are then left out.
        std::optional<u64> first_value;
        u64 bits = 0;
        io::scratch_file words;
    };

    walk::workspace* work_;
    u64 shift_ = 0, first_cell_ = 0;
    std::vector<fragment> fragments_;  // in the order of the vector
};

}  // namespace plcp_em::plcp
