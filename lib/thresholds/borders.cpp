#include "thresholds/borders.hpp"

#include "io/job.hpp"
#include "lf/trees/pass.hpp"
#include "plcp/irreducible.hpp"

namespace plcp_em::thresholds {
namespace {

/// A run starts at each irreducible rank, and ends before it.
class border_writer {
  public:
    explicit border_writer(walk::workspace& work)
        : cpu_(work.shape().cpu),
          irreducible_(work, work.shape().block_ranks),
          plane_(work.memory(), work.shape().block_ranks / 64),
          symbols_(work.memory(), work.shape().block_ranks),
          trees_(work.space, work.shape(), 2) {}

    void announce(u64 first_rank, u64 end_rank) {
        irreducible_.forget_announced();
        irreducible_.announce(first_rank, end_rank);
    }

    void write(const lf::block& at, lf::tree_file& file) {
        const span<u64> plane = plane_.first(words_for(at.ranks));
        irreducible_.find(at.first_rank, at.end_rank(), plane);
        irreducible += cpu_->count_ones(plane);
        for (size_t i = 0; i < plane.size(); ++i)
            plane[i] |= plane[i] >> 1 | (i + 1 < plane.size() ? plane[i + 1] << 63 : 0);
        std::fill_n(symbols_.begin(), 64 * plane.size(), 0);
        cpu_->or_plane(plane, 1, symbols_.data());
        symbols_[0] = symbols_[at.ranks - 1] = 1;
        const u64 before = at.index == 0 ? 0 : trees_.occurrences(1);
        trees_.write(at, symbols_.first(at.ranks), file);
        borders += trees_.occurrences(1) - before;
        most_in_block = std::max(most_in_block, trees_.occurrences(1) - before);
    }

    u64 irreducible = 0, borders = 0, most_in_block = 0;

  private:
    const lf::kernels* cpu_;
    plcp::irreducible_finder irreducible_;
    io::buffer<u64> plane_;
    io::buffer<u8> symbols_;
    lf::tree_writer trees_;
};

}  // namespace

walk::run_borders find_borders(walk::workspace& work) {
    const lf::geometry& shape = work.shape();
    work.job.begin_phase("find runs", work.n());
    walk::run_borders found{std::vector<lf::tree_file>(shape.chunks())};
    lf::per_worker<border_writer> writers(shape.workers, work);
    lf::chunk_handlers handlers;
    handlers.announce = [&](unsigned worker, lf::chunk_range range) {
        writers[worker].announce(shape.first_rank(range), shape.end_rank(range));
    };
    handlers.work = [&](unsigned worker, size_t chunk) {
        shape.for_each_block(worker, chunk, [&](const lf::block& at) {
            writers[worker].write(at, found.trees[chunk]);
            work.job.advance(at.ranks);
        });
    };
    lf::run_pass(work.job, shape, handlers);
    // Rank 0 starts a run too. It counts as irreducible only if it is the terminator of a collection.
    found.runs = work.terminator_ranks() > 0 && work.root_bwt.at(0) == 0 ? 0 : 1;
    for (const border_writer& each : writers) {
        found.runs += each.irreducible;
        found.borders += each.borders;
        found.most_in_block = std::max(found.most_in_block, each.most_in_block);
    }
    return found;
}

}  // namespace plcp_em::thresholds
