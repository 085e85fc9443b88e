#include "plcp/pairs.hpp"

#include "io/job.hpp"
#include "lf/trees/pass.hpp"
#include "plcp/notes.hpp"
#include "walk/sampled_walk.hpp"

namespace plcp_em::plcp {
namespace {

/// The workers that compare take buckets of pairs in turn, so there must be many more buckets than workers.
constexpr u64 least_pair_buckets = 256;

/// What a chunk's first rank needs of the chunk before, and what its last rank gives to the next.
struct chunk_ends {
    std::optional<u64> first_missing;
    u64 last = 0;
};

class pair_maker {
  public:
    pair_maker(walk::workspace& work, rank_gains& by_rank, const pair_format& format, io::sorter& pairs,
               corrections& fixes, u64 ram_bytes)
        : grid_(walk::grid_of(work)),
          known_(by_rank.rounds % work.n()),
          lists_(by_rank.notes.lists()),
          format_(&format),
          pairs_(&pairs),
          fixes_(&fixes),
          in_(work.job, by_rank.notes, ram_bytes),
          group_(work.memory(), (lf::max_batch_walkers(work.shape()) + 1) * sizeof(u64)),
          positions_(work.memory(), work.shape().block_ranks),
          missing_(work.memory(), work.shape().block_ranks / 64) {}

    walk::rank_lists::reader& input() { return in_; }

    void add_pair(unsigned worker, u64 own, u64 before) const {
        const io::record pair = format_->pack(wrap(own + known_), wrap(before + known_));
        pairs_->push(worker, pair.key, pair.value);
    }

    void pair_block(const lf::block& at, chunk_ends& ends) {
        u64 *const positions = positions_.data(), *const missing = missing_.data();
        for (size_t list = 1; list < lists_; ++list) {
            for_each_note(list, at, [=, grid = grid_](size_t place, u64 note) {
                positions[place] = grid.position(note / 2, list - 1);
                missing[place / 64] |= note % 2 << place % 64;
            });
        }
        for_each_note(0, at, [&](size_t place, u64 bit) {
            fixes_->add_to_gain(at.worker, wrap(positions[place] + 1), u64{1} << bit);
        });

        if (at.index == 0 && missing[0] % 2 == 1) {
            ends.first_missing = positions[0];
            --missing[0];
        }
        for (size_t i = 0; i < words_for(at.ranks); ++i) {
            for (u64 rest = std::exchange(missing[i], 0); rest != 0; rest &= rest - 1) {
                const size_t place = 64 * i + lowest_one(rest);
                add_pair(at.worker, positions[place], place == 0 ? ends.last : positions[place - 1]);
            }
        }
        ends.last = positions[at.ranks - 1];
    }

  private:
    template <class t_visit>
    void for_each_note(size_t list, const lf::block& at, t_visit visit) {
        const note_format format(grid_.n);
        for (bytes group; !(group = in_.next_group(list, at, group_.all())).empty();) format.for_each(group, visit);
    }

    u64 wrap(u64 position) const { return position >= grid_.n ? position - grid_.n : position; }

    walk::walk_grid grid_;
    u64 known_;
    size_t lists_;
    const pair_format* format_;
    io::sorter* pairs_;
    corrections* fixes_;
    walk::rank_lists::reader in_;
    io::buffer<u8> group_;
    io::buffer<u64> positions_, missing_;  // by place; only those of noted ranks are right
};

}  // namespace

io::sorter pair_up(walk::workspace& work, rank_gains& by_rank, const pair_format& format, corrections& fixes) {
    const lf::geometry& shape = work.shape();
    // A `pair_maker` has a position for each rank of a block, and under a byte more for its bits and a group of notes.
    const u64 maker_bytes = (sizeof(u64) + 1) * shape.block_ranks;
    const u64 ram_bytes = walk::share::pairing.of(work.memory().free_bytes() - maker_bytes * shape.workers);
    io::sorter pairs(work.space, {format.key_end(), format.value_bits(), by_rank.missing, shape.workers, ram_bytes,
                                  by_rank.missing / least_pair_buckets});
    lf::per_worker<pair_maker> makers(shape.workers, work, by_rank, format, pairs, fixes, ram_bytes / shape.workers);
    std::vector<chunk_ends> ends(shape.chunks());

    lf::chunk_handlers handlers;
    handlers.announce = [&](unsigned worker, lf::chunk_range range) { makers[worker].input().announce(range); };
    handlers.work = [&](unsigned worker, size_t chunk) {
        shape.for_each_block(worker, chunk, [&](const lf::block& at) {
            makers[worker].pair_block(at, ends[chunk]);
            work.job.advance(at.ranks);
        });
    };
    lf::run_pass(work.job, shape, handlers);
    for (size_t chunk = 1; chunk < ends.size(); ++chunk) {
        if (const std::optional<u64> own = ends[chunk].first_missing) makers[0].add_pair(0, *own, ends[chunk - 1].last);
    }
    pairs.finish();
    return pairs;
}

}  // namespace plcp_em::plcp
