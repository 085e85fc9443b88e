// Where the sublists of a walk start, when no sample is known. A *sublist* runs along LF from one start to the next.
//
// Starts are chosen by a hash, so a sublist's length is geometric: with one start in 32 ranks, a few sublists take 400
// steps, and each step is a sweep. So more walkers start in later *ruler passes*, among the ranks that none has met
// yet. Each ruler pass doubles their density there, and halves what is left of the long sublists.
#pragma once

#include <functional>

#include "walk/derive/list_ranking.hpp"

namespace plcp_em::walk {

/// One rank in every few is a *candidate* for a start. Each has a bit in RAM, which tells whether a walker was there.
class sublist_starts {
  public:
    static constexpr unsigned max_ruler_passes = 4;

    /// The first ruler pass has one start in every 2^first_rulers_bits ranks, and `origin` is one of them.
    /// With less RAM there are fewer candidates, and fewer ruler passes.
    sublist_starts(io::memory_budget& budget, const lf::geometry& shape, unsigned first_rulers_bits, u64 origin,
                   u64 ram_bytes);

    unsigned ruler_passes() const { return ruler_passes_; }
    u64 size_bytes() const { return met_.size(); }
    u64 first_rulers_size() const { return first_rulers_.count(); }
    /// Numbers the starts of the first ruler pass.
    std::optional<u64> first_rulers_index(u64 start) const {
        const u64 candidate = candidates_.group_of(start);
        return first_rulers_.is_ruler(candidate) ? std::optional(first_rulers_.group_of(candidate)) : std::nullopt;
    }

    /// The reverse, as a function that outlives this.
    std::function<u64(u64 index)> first_rulers() const {
        return [candidates = candidates_, first = first_rulers_](u64 index) {
            return candidates.ruler_of(first.ruler_of(index));
        };
    }

    /// Offers a ruler pass's starts in one chunk to `take`, by rising rank and some at a time. The walkers must all
    /// have been met.
    void open_ruler_pass(unsigned ruler_pass, size_t chunk, const std::function<bool(span<const u64> ranks)>& take);

    /// Notes that the walkers were here. Those at a start move to `arrived`, and the others to the front, in order.
    /// Returns how many have arrived.
    size_t meet(const lf::block& at, span<lf::walker> walkers, lf::walker* arrived);

    void describe(io::archive& saved) {
        saved.require(shape_->chunk_ranks);
        candidates_.describe(saved);
        first_rulers_.describe(saved);
        saved.memory(met_.all());
    }

  private:
    const lf::geometry* shape_;
    unsigned ruler_passes_;
    ruling_set candidates_;    // among the ranks
    ruling_set first_rulers_;  // among the candidates
    size_t chunk_bytes_;       // so that no two workers share a byte
    io::buffer<u8> met_;       // empty if all candidates are in the first ruler pass
};

}  // namespace plcp_em::walk
