#include "bwt/merge/gap_counters.hpp"

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// For a byte of two counters, at 2 * byte + which: the byte with that counter raised, plus 256 if it has wrapped.
constexpr auto increments = [] {
    std::array<u16, 512> all{};
    for (size_t byte = 0; byte < 256; ++byte) {
        all[2 * byte] = static_cast<u16>(byte % 16 == 15 ? 256 + byte - 15 : byte + 1);
        all[2 * byte + 1] = static_cast<u16>(byte + 16);
    }
    return all;
}();

constexpr auto increment = [](u8& pair, u64 which) -> u64 {
    const u16 raised = increments[2 * size_t{pair} + which];
    pair = static_cast<u8>(raised);
    return raised;
};

constexpr auto increment_atomically = [](u8& pair, u64 which) -> u64 {
    for (u8 seen = __atomic_load_n(&pair, __ATOMIC_RELAXED);;) {
        const u16 raised = increments[2 * size_t{seen} + which];
        if (__atomic_compare_exchange_n(&pair, &seen, static_cast<u8>(raised), true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
            return raised;
    }
};

/// The builtin asks only for a copy to read, unless the whole program is built for a newer x86.
void prefetch_to_write(const u8* at) {
#ifdef __x86_64__
    asm("prefetchw %0" : : "m"(*at));
#else
    __builtin_prefetch(at, 1);
#endif
}

/// A lock is mostly held for microseconds, and sleeping would take longer.
std::unique_lock<std::mutex> await_turn(io::job& job, std::mutex& turn) {
    if (!turn.try_lock()) {
        job.wait_for_others([&] {
            while (!turn.try_lock()) std::this_thread::yield();
        });
    }
    return {turn, std::adopt_lock};
}

}  // namespace

gap_counters::gap_counters(sort_state& work, u64 gaps, unsigned workers, u64 copies, bytes memory)
    : work_(&work),
      gaps_(gaps),
      copies_(copies),
      take_turns_(workers <= most_workers_in_turn * copies),
      bucket_bits_(lowest_one(bucket_gaps(gaps))),
      chunk_bytes_(work.sizes.chunk_bytes),
      full_bytes_(link_bytes + (chunk_bytes_ - link_bytes - 1) / carry_bytes * carry_bytes),
      counters_(memory.first(copies * counter_bytes(gaps))),
      filled_(work.job.memory(), ceil_div(gaps, bucket_gaps(gaps))),
      chunks_(work.job.memory(), (filled_.size() + workers) * chunk_bytes_) {
    for (size_t bucket = 0; bucket < filled_.size(); ++bucket) {
        store_word(chunk_of(bucket).data(), no_chunk);
        filled_[bucket] = link_bytes;
    }
    const u64 step = std::min(counter_bytes(gaps), 4 * mib);
    work.job.parallel_for(work.sizes.workers, ceil_div(counters_.size(), step), [&](unsigned, size_t i) {
        std::fill_n(&counters_[i * step], std::min(step, counters_.size() - i * step), 0);
        work.job.poll();
    });
}

template <class t_increment>
span<const u64> gap_counters::count(u8* counters, span<u64> ranks, t_increment raise) {
    constexpr size_t lead = 128;  // ranks between asking for a counter and raising it
    for (const u64 rank : ranks.first(std::min(lead, ranks.size()))) prefetch_to_write(counters + rank / 2);
    size_t carries = 0;
    for (size_t first = 0; first < ranks.size(); first += 64) {
        const size_t end = std::min(first + 64, ranks.size());
        const u64* const coming = ranks.data() + std::min(lead, ranks.size() - end);
        u64 wrapped = 0;
        for (size_t i = end; i-- > first;) {
            prefetch_to_write(counters + coming[i] / 2);
            wrapped = wrapped * 2 + raise(counters[ranks[i] / 2], ranks[i] % 2) / 256;
        }
        for (; wrapped != 0; wrapped &= wrapped - 1) ranks[carries++] = ranks[first + lowest_one(wrapped)];
    }
    return ranks.first(carries);
}

void gap_counters::add(unsigned worker, span<u64> ranks) {
    u8* const counters = copy(worker % copies_);
    if (!take_turns_) return keep(worker, count(counters, ranks, increment_atomically));
    std::unique_lock lock = await_turn(work_->job, turns_[worker % copies_].mutex);
    const span<const u64> carries = count(counters, ranks, increment);
    lock.unlock();
    keep(worker, carries);
}

void gap_counters::keep(unsigned worker, span<const u64> carries) {
    if (carries.empty()) return;
    std::unique_lock lock = await_turn(work_->job, carrying_.mutex);
    for (const u64 rank : carries) {
        const u64 bucket = rank >> bucket_bits_;
        const bytes chunk = chunk_of(bucket);
        const auto offset = static_cast<u32>(rank - (bucket << bucket_bits_));
        std::memcpy(&chunk[filled_[bucket]], &offset, sizeof offset);
        if ((filled_[bucket] += carry_bytes) < full_bytes_) continue;
        filled_[bucket] = link_bytes;
        const bytes full = chunk_of(filled_.size() + worker);
        std::copy(chunk.begin(), chunk.end(), full.begin());
        const u64 place = std::exchange(disk_bytes_, disk_bytes_ + chunk_bytes_);
        store_word(chunk.data(), place);
        lock.unlock();
        work_->carries.write(place, full);
        lock = await_turn(work_->job, carrying_.mutex);
    }
}

void gap_counters::unpack(u64 bucket, span<u16> out, const std::function<void(u64)>& on_wrap) {
    u16* const gaps = out.data();
    std::fill(out.begin(), out.end(), 0);
    for (u64 number = 0; number < copies_; ++number) {
        const u8* const pairs = copy(number) + (bucket << bucket_bits_) / 2;
        for (size_t i = 0; i < out.size() / 2; ++i) {
            gaps[2 * i] = static_cast<u16>(gaps[2 * i] + pairs[i] % wrap);
            gaps[2 * i + 1] = static_cast<u16>(gaps[2 * i + 1] + pairs[i] / wrap);
        }
        if (out.size() % 2 != 0)
            gaps[out.size() - 1] = static_cast<u16>(gaps[out.size() - 1] + pairs[out.size() / 2] % wrap);
    }

    const bytes chunk = chunk_of(bucket);
    for (size_t end = filled_[bucket];; end = full_bytes_) {
        for (size_t at = link_bytes; at < end; at += carry_bytes) {
            const u64 offset = load_word(&chunk[at + carry_bytes - sizeof(u64)]) >> (64 - 8 * carry_bytes);
            if ((gaps[offset] = static_cast<u16>(gaps[offset] + wrap)) < wrap) on_wrap(offset);
        }
        const u64 previous = load_word(chunk.data());
        if (previous == no_chunk) return work_->job.poll();
        work_->carries.read(previous, chunk);
    }
}

}  // namespace plcp_em::bwt
