#include "plcp/rank_gains.hpp"

#include "io/job.hpp"
#include "plcp/irreducible.hpp"

namespace plcp_em::plcp {
namespace {

/// Turns the blocks of the last round into `rank_code`s.
class code_writer {
  public:
    code_writer(walk::workspace& work, tally& counts, rank_gains& out)
        : work_(&work),
          cpu_(work.shape().cpu),
          counts_(&counts),
          out_(&out),
          irreducible_(work, work.shape().block_ranks),
          codes_(work.memory(), work.shape().block_ranks),
          missing_(work.memory(), work.shape().block_ranks / 64 + 1),
          noted_(work.memory(), work.shape().block_ranks / 64),
          trees_(work.space, work.shape(), 0) {}

    u64 missing() const { return missing_count_; }
    u64 added() const { return added_count_; }

    void announce(lf::chunk_range range) {
        irreducible_.forget_announced();
        irreducible_.announce(work_->shape().first_rank(range), work_->shape().end_rank(range));
    }

    void write(const lf::block& at, lf::mark_planes::planes in) {
        std::fill_n(codes_.begin(), 64 * in.marks.size(), 0);
        find_missing(at, in.marks);
        counts_->take(at, in.added, [&](unsigned bit, span<const u64> plane) {
            if (bit >= rank_code::gain_bits) return note_high_bit(at, bit, plane);
            cpu_->or_plane(plane, static_cast<u8>(1U << bit), codes_.data());
        });
        cpu_->or_plane(noted_.first(in.marks.size()), rank_code::noted, codes_.data());
        codes_[at.ranks - 1] |= rank_code::noted;
        trees_.write(at, codes_.first(at.ranks), out_->trees[at.chunk]);
        added_count_ += cpu_->count_ones(in.added);
        work_->job.advance(at.ranks);
    }

  private:
    /// A comparison needs the positions of a missing rank and of the rank before it, which may end a block.
    void find_missing(const lf::block& at, span<const u64> marks) {
        const span<u64> missing = missing_.first(marks.size());
        irreducible_.find(at.first_rank, at.end_rank(), missing);
        for (size_t i = 0; i < marks.size(); ++i) missing[i] &= ~marks[i];
        missing_[marks.size()] = 0;
        for (size_t i = 0; i < marks.size(); ++i) noted_[i] = missing[i] | missing[i] >> 1 | missing_[i + 1] << 63;
        cpu_->or_plane(missing, rank_code::missing, codes_.data());
        missing_count_ += cpu_->count_ones(missing);
    }

    void note_high_bit(const lf::block& at, unsigned bit, span<const u64> plane) {
        for (size_t i = 0; i < plane.size(); ++i) {
            noted_[i] |= plane[i];
            for (u64 rest = plane[i]; rest != 0; rest &= rest - 1) {
                std::array<u8, sizeof(u64)> note{};
                const u8* end = note_format(work_->n()).put(note.data(), 64 * i + lowest_one(rest), bit);
                out_->notes.add(at, {note.data(), static_cast<size_t>(end - note.data())});
            }
        }
    }

    walk::workspace* work_;
    const lf::kernels* cpu_;
    tally* counts_;
    rank_gains* out_;
    irreducible_finder irreducible_;
    io::buffer<u8> codes_;
    io::buffer<u64> missing_, noted_;
    lf::tree_writer trees_;
    u64 missing_count_ = 0, added_count_ = 0;
};

}  // namespace

void rank_gains::describe(io::archive& saved) {
    work->require_layout(saved);
    saved.numbers(missing, last_added, rounds, max_lcp);
    for (lf::tree_file& each : trees) each.describe(saved);
    notes.describe_first(saved);  // the others are the walk's
}

rank_gains pack_gains(walk::workspace& work, lf::mark_planes& planes, tally& counts) {
    const lf::geometry& shape = work.shape();
    work.job.begin_phase("pack gains", work.n());
    planes.stop_stepping();
    counts.begin_taking();
    rank_gains gains(work);
    lf::per_worker<code_writer> writers(shape.workers, work, counts, gains);

    lf::mark_planes::visitor visit;
    visit.announce = [&](unsigned worker, lf::chunk_range range) {
        writers[worker].announce(range);
        counts.announce(worker, range);
    };
    visit.see = [&](const lf::block& at, lf::mark_planes::planes in) { writers[at.worker].write(at, in); };
    planes.finish(visit);
    gains.notes.end_list();
    for (const code_writer& each : writers) {
        gains.missing += each.missing();
        gains.last_added += each.added();
    }
    return gains;
}

}  // namespace plcp_em::plcp
