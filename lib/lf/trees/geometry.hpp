// How the ranks are cut up, and what each pass over them may use.
#pragma once

#include <algorithm>

#include "io/scratch/scratch.hpp"
#include "lf/kernels/kernels.hpp"

namespace plcp_em::lf {

/// Of the RAM that is free at the time. The rest of the plan is in walk/plan.hpp.
namespace share {
constexpr fraction symbol_table{1, 16};  ///< The dense codes of an integer alphabet, which stay for the whole job.
constexpr fraction sorted_starts{3, 4};  ///< Reading the first walkers in rank order.
}  // namespace share

/// A block is what a worker holds in RAM at once.
struct block {
    unsigned worker;
    size_t chunk;
    u64 index;  ///< Within its chunk.
    u64 first_rank;
    size_t ranks;

    u64 end_rank() const { return first_rank + ranks; }
    u64 rank_of(walker w) const { return first_rank + place_of(w); }
};

/// Neighbouring chunks, from `first` up to `end`.
struct chunk_range {
    size_t first, end;

    size_t size() const { return end - first; }
    bool empty() const { return first == end; }
    bool holds(size_t chunk) const { return chunk >= first && chunk < end; }
};

/// Ranks form blocks, and blocks form chunks. Each chunk has its own scratch files, so any worker can take it.
struct geometry {
    static constexpr size_t max_block_ranks = size_t{1} << 16;

    u64 n = 0;
    size_t block_ranks = max_block_ranks;  ///< A power of two, at least 64.
    u64 chunk_ranks = 0;                   ///< A multiple of `block_ranks`.
    /// A sweep with few walkers reads only the trees of the stretches that they stand in.
    u64 stretch_ranks = 16 * max_block_ranks;  ///< A power of two, at least `block_ranks`.

    /// A block is stored as runs if it has at most so many for each 100 words of its tree's node bits.
    size_t runs_per_100_words = 0;

    unsigned digit_bits = 8;  ///< LF splits on this many bits of the symbols in one pass, from 1 to 8.
    unsigned workers = 1;
    size_t stream_bytes = 0;  ///< The buffer of one sequential reader or writer.
    u64 cursor_bytes = 0;     ///< All output cursors of one worker.
    const kernels* cpu = nullptr;

    size_t chunks() const { return ceil_div(n, chunk_ranks); }
    u64 stretch_of(u64 rank) const { return rank >> lowest_one(stretch_ranks); }
    u64 stretches() const { return stretch_of(n - 1) + 1; }
    u64 chunk_end(size_t chunk) const { return std::min(n, (chunk + 1) * chunk_ranks); }

    u64 first_rank(chunk_range range) const { return range.first * chunk_ranks; }
    u64 end_rank(chunk_range range) const { return chunk_end(range.end - 1); }
    bool ends_chunk(const block& at) const { return at.end_rank() == chunk_end(at.chunk); }

    block block_of(unsigned worker, u64 rank) const {
        const u64 first = rank / block_ranks * block_ranks;
        return {worker, rank / chunk_ranks, rank % chunk_ranks / block_ranks, first, std::min(block_ranks, n - first)};
    }

    /// Calls `visit(block)` for the blocks of a chunk, in order.
    template <class t_visit>
    void for_each_block(unsigned worker, size_t chunk, t_visit visit) const {
        for (u64 rank = chunk * chunk_ranks; rank < chunk_end(chunk); rank += block_ranks)
            visit(block_of(worker, rank));
    }
};

/// The most walkers that are moved at once.
inline size_t max_batch_walkers(const geometry& shape) {
    return shape.block_ranks / 16;
}

/// A value on cache lines of its own, since each worker writes to one.
template <class T>
struct alignas(128) padded : T {
    using T::T;
};

/// One `T` for each worker.
template <class T>
class per_worker : public std::vector<padded<T>> {
  public:
    template <class... t_arguments>
    explicit per_worker(unsigned workers, t_arguments&&... arguments) {
        this->reserve(workers);
        for (unsigned i = 0; i < workers; ++i) this->emplace_back(arguments...);
    }
};

}  // namespace plcp_em::lf
