// The ranks r > 0 with BWT[r] != BWT[r - 1]. Only their LCP values do not follow from the position before.
// In a collection so are all whose symbol is a terminator. Such a rank is *missing* for as long as the rounds have not
// marked it.
#pragma once

#include "walk/workspace.hpp"

namespace plcp_em::plcp {

/// Reads the irreducible ranks off the BWT.
class irreducible_finder {
  public:
    irreducible_finder(const walk::workspace& work, size_t max_ranks);

    /// Says which ranks will be asked for, after all that were announced before.
    void announce(u64 first_rank, u64 end_rank) { bwt_.announce(std::max<u64>(first_rank, 1) - 1, end_rank); }
    void forget_announced() { bwt_.forget_announced(); }
    /// Fills `out` with a bit for each rank, and pads it with zeros.
    void find(u64 first_rank, u64 end_rank, span<u64> out);

  private:
    bool has_bytes_, zeros_differ_;
    format::array_reader bwt_;
};

/// Tells how many values are missing, from a sample of the irreducible ranks that fits in RAM. That spares each round
/// a plane. The sample is a thousand probes, one from each thousandth of the ranks; of a short BWT it is all.
class missing_estimator {
  public:
    explicit missing_estimator(walk::workspace& work);

    /// The missing ranks among the sampled ones of a block.
    u64 count(const lf::block& at, span<const u64> marks) const;
    /// From the counts of all blocks to an estimate for all ranks.
    u64 scale(u64 count) const { return count * group_words_ / probe_words_; }

  private:
    /// The first word of a group's probe.
    u64 probe_of(u64 group) const { return group * group_words_ + mix(group) % (group_words_ - probe_words_ + 1); }

    const lf::kernels* cpu_;
    u64 group_words_, probe_words_;
    io::buffer<u64> sample_;
};

}  // namespace plcp_em::plcp
