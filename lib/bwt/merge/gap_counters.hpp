// Counts, during a search, how many right suffixes have each rank among the left ones.
//
// A counter has 4 bits. Each time that one wraps round, its rank goes to disk as a *carry*, into the list of its
// *bucket*, a range of ranks. So at most one suffix in 16 costs any disk.
#pragma once

#include "bwt/storage/sort_state.hpp"

namespace plcp_em::bwt {

class gap_counters {
  public:
    static constexpr u64 wrap = 16;
    static constexpr u64 least_bucket_gaps = 32, most_bucket_gaps = u64{1} << 24;

    /// There is one gap more than there are left rows.
    static u64 counter_bytes(u64 gaps) { return round_up(gaps / 2 + 1, 64); }
    static u64 bucket_gaps(u64 gaps) { return std::clamp(floor_pow2(gaps / 16), least_bucket_gaps, most_bucket_gaps); }
    /// For up to so many gaps. Each takes a chunk of the budget, as does each worker.
    static u64 most_buckets(u64 gaps) { return std::max<u64>(ceil_div(gaps, most_bucket_gaps), 34); }

    /// Workers that count in the same memory slow each other. So where there is room, they count in several copies.
    static constexpr u64 most_copies = 4;

    /// `memory` has `counter_bytes` for each copy.
    gap_counters(sort_state& work, u64 gaps, unsigned workers, u64 copies, bytes memory);

    /// Overwrites `ranks`. Workers may call it at once.
    void add(unsigned worker, span<u64> ranks);

    u64 gaps() const { return gaps_; }
    /// Once the counting has ended, and once for each bucket: sets `out` to its gaps modulo 2^16, and calls
    /// `on_wrap(offset)` for each 2^16 that one of them has lost.
    void unpack(u64 bucket, span<u16> out, const std::function<void(u64)>& on_wrap);

  private:
    /// Plain additions are several times as fast as atomic ones, so a few workers do better to take turns.
    static constexpr unsigned most_workers_in_turn = 3;
    /// A chunk on disk starts with the place of its bucket's previous chunk.
    static constexpr size_t link_bytes = sizeof(u64), carry_bytes = 3;
    static_assert(most_bucket_gaps <= u64{1} << 8 * carry_bytes);
    static constexpr u64 no_chunk = ~u64{0};

    struct alignas(128) turn {
        std::mutex mutex;
    };

    /// Returns the carries, which it has moved to the front of `ranks`.
    template <class t_increment>
    static span<const u64> count(u8* counters, span<u64> ranks, t_increment raise);
    void keep(unsigned worker, span<const u64> carries);
    u8* copy(u64 number) const { return &counters_[number * counter_bytes(gaps_)]; }
    bytes chunk_of(u64 bucket) const { return chunks_.all().subspan(bucket * chunk_bytes_, chunk_bytes_); }

    sort_state* work_;
    u64 gaps_, copies_;
    bool take_turns_;
    unsigned bucket_bits_;
    size_t chunk_bytes_, full_bytes_;
    bytes counters_;
    io::buffer<u32> filled_;
    io::buffer<u8> chunks_;  // one for each bucket, then one for each worker to write from
    std::array<turn, most_copies> turns_;
    turn carrying_;
    u64 disk_bytes_ = 0;
};

}  // namespace plcp_em::bwt
