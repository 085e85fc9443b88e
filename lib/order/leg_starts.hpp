// Where the legs of a walk start, when no sample is known. A *leg* runs along LF from one start to the next.
//
// Starts are chosen by a hash, so a leg's length is geometric: with one start in 32 ranks, a few legs take 400 steps,
// and each step is a sweep. So more walkers start in later *waves*, among the ranks that none has met yet. Each wave
// doubles their density there, and halves what is left of the long legs.
#pragma once

#include <functional>

#include "order/list_ranking.hpp"

namespace plcp_em::order {

/// One rank in every few is a *candidate* for a start. Each has a bit in RAM, which tells whether a walker was there.
class leg_starts {
  public:
    static constexpr unsigned max_waves = 4;

    /// The first wave has one start in every 2^first_wave_bits ranks, and `origin` is one of them.
    /// With less RAM there are fewer candidates, and fewer waves.
    leg_starts(io::memory_budget& budget, const lf::geometry& shape, unsigned first_wave_bits, u64 origin,
               u64 ram_bytes);

    unsigned waves() const { return waves_; }
    u64 size_bytes() const { return met_.size(); }
    u64 first_wave_size() const { return first_wave_.count(); }
    /// Numbers the starts of the first wave.
    std::optional<u64> first_wave_index(u64 start) const {
        const u64 candidate = candidates_.group_of(start);
        return first_wave_.is_marked(candidate) ? std::optional(first_wave_.group_of(candidate)) : std::nullopt;
    }

    /// Offers a wave's starts in one chunk to `take`, by rising rank and some at a time. The walkers must all have
    /// been met.
    void open_wave(unsigned wave, size_t chunk, const std::function<bool(span<const u64> ranks)>& take);

    /// Notes that the walkers were here. Those at a start move to `arrived`, and the others to the front, in order.
    /// Returns how many have arrived.
    size_t meet(const lf::block& at, span<lf::walker> walkers, lf::walker* arrived);

  private:
    const lf::geometry* shape_;
    unsigned waves_;
    sparse_marks candidates_;  // among the ranks
    sparse_marks first_wave_;  // among the candidates
    size_t chunk_bytes_;       // so that no two workers share a byte
    io::buffer<u8> met_;       // empty if all candidates are in the first wave
};

}  // namespace plcp_em::order
