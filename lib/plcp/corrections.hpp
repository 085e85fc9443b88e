// The high bits of gains and the compared values, sorted by position for the last scan.
#pragma once

#include "io/sort/sorter.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::plcp {

/// A record's key sorts by the position's cell among the gains, and `excess` first.
class corrections {
  public:
    enum kind : u64 {
        excess,   ///< The gain is larger by the record's value.
        absolute  ///< The PLCP value is the record's value, whatever the gain says.
    };

    corrections(walk::workspace& work, u64 expected_count, u64 ram_bytes)
        : n_(work.n()),
          records_(work.space, {2 * n_, bit_width(n_), expected_count, work.shape().workers, ram_bytes}) {}

    void add_to_gain(unsigned worker, u64 position, u64 amount) {
        records_.push(worker, 2 * cell_at(position) + excess, amount);
    }
    void set_value(unsigned worker, u64 position, u64 value) {
        records_.push(worker, 2 * cell_at(position) + absolute, value);
    }
    io::sorter& records() { return records_; }

    /// For a position of at most n.
    /// Cell i is the count that was met at position i + 1, and so the gain of position i + 2.
    u64 cell_at(u64 position) const { return position >= 2 ? position - 2 : (position + 2 * n_ - 2) % n_; }
    static u64 cell_of(io::record correction) { return correction.key / 2; }
    static kind kind_of(io::record correction) { return static_cast<kind>(correction.key % 2); }

  private:
    u64 n_;
    io::sorter records_;
};

}  // namespace plcp_em::plcp
