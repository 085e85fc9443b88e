#include "plcp/rounds.hpp"

#include "lf/block_tree.hpp"
#include "lf/mark_planes.hpp"
#include "plcp/tally.hpp"

namespace plcp_em::plcp {
namespace {

/// Comparing one value in the text takes about as long as one pass of a round over this many ranks.
constexpr u64 ranks_per_comparison = 256;
constexpr u64 typical_rounds = 32;  // only for the progress shown

/// Decides, from the missing values that each round has met, whether to run another.
class round_counter {
  public:
    explicit round_counter(const workspace& work)
        : limit_(work.job.settings().max_rounds),
          max_missing_(work.layout.max_missing),
          break_even_(work.n() * work.levels->passes().size() / ranks_per_comparison) {}

    u64 rounds() const { return rounds_; }
    u64 missing() const { return missing_; }

    /// Counts a round that began with `missing` values missing.
    void count(u64 missing) {
        saved_ = rounds_++ == 0 ? missing : missing_ - missing;
        missing_ = missing;
    }

    bool wants_another() const {
        if (rounds_ > 0 && missing_ == 0) return false;
        if (limit_) return rounds_ < *limit_;
        // The irreducible values sum to at most 2n log n, so O(log^2 n) rounds bring them under `max_missing_`.
        // Each later round saves `break_even_` values, which allows only a constant number more.
        return rounds_ == 0 || missing_ > max_missing_ || saved_ > break_even_;
    }

  private:
    std::optional<u64> limit_;
    u64 max_missing_, break_even_;
    u64 rounds_ = 0, missing_ = 0, saved_ = 0;
};

/// Turns the blocks of the last round into `rank_code`s.
class code_writer {
  public:
    code_writer(workspace& work, tally& counts, rank_gains& out)
        : work_(&work),
          counts_(&counts),
          out_(&out),
          codes_(work.memory(), work.shape().block_ranks + 8),
          large_(work.memory(), work.shape().block_ranks / 64),
          builder_(work.memory(), work.shape()),
          trees_(work.memory(), work.shape().stream_bytes) {}

    bool any_missing() const { return all_missing_ != 0; }

    void write(const lf::block& at, span<const lf::mark_word> words) {
        decode_gains(at, words);
        const span<const u64> missing = counts_->missing(at, words);
        // A comparison needs the positions of a missing rank and of the rank before it, which may end a block.
        for (size_t i = 0; i < missing.size(); ++i) {
            all_missing_ |= missing[i];
            const u64 next = i + 1 < missing.size() ? missing[i + 1] : 0;
            for (u64 noted = missing[i] | missing[i] >> 1 | next << 63 | large_[i]; noted != 0; noted &= noted - 1) {
                const unsigned bit = lowest_one(noted);
                codes_[64 * i + bit] |=
                    static_cast<u8>(rank_code::noted | (missing[i] >> bit & 1) * rank_code::missing);
            }
        }
        codes_[at.ranks - 1] |= rank_code::noted;

        if (at.index == 0) trees_.open(out_->trees[at.chunk] = io::scratch_file(work_->space, at.worker));
        builder_.write(codes_.first(at.ranks), trees_);
        if (work_->shape().ends_chunk(at)) trees_.flush();
        work_->job.advance(at.ranks);
    }

  private:
    void decode_gains(const lf::block& at, span<const lf::mark_word> words) {
        std::fill(large_.begin(), large_.end(), 0);
        unary_decoder decoder(codes_.data());
        counts_->add_and_take(at, words, [&](const_bytes unary) {
            decoder.decode(unary, [&](size_t index, u64 excess) {
                large_[index / 64] |= u64{1} << index % 64;
                out_->notes.push(at.worker, excess_key(at.first_rank + index), excess);
            });
        });
    }

    workspace* work_;
    tally* counts_;
    rank_gains* out_;
    io::buffer<u8> codes_;
    io::buffer<u64> large_;
    lf::tree_builder builder_;
    io::writer trees_;
    u64 all_missing_ = 0;
};

/// A round tallies what the round before it left, so each plane is read only once. Returns the values missing at its
/// start.
u64 run_round(workspace& work, lf::mark_planes& planes, tally& counts) {
    std::atomic<u64> missing{0};
    planes.step([&](const lf::block& at, span<lf::mark_word> words) {
        counts.add(at, words);
        missing += work.shape().cpu->count_ones(counts.missing(at, words));
        for (lf::mark_word& word : words) word.followed = word.marks;
        work.job.advance(at.ranks);
    });
    return missing;
}

}  // namespace

rank_gains run_rounds(workspace& work) {
    const lf::geometry& shape = work.shape();
    work.job.begin_phase(
        "rounds", work.n() * std::min(work.job.settings().max_rounds.value_or(typical_rounds), 4 * typical_rounds));
    tally counts(work);
    lf::mark_planes planes(*work.levels);
    round_counter counter(work);
    while (counter.wants_another()) counter.count(run_round(work, planes, counts));
    work.job.facts().rounds = counter.rounds();
    // Round k finds the values k - 1, unless it met nothing missing. The comparisons may find larger ones.
    const u64 idle_rounds = counter.missing() == 0 ? 1 : 0;
    work.job.facts().max_lcp = std::max(counter.rounds(), 1 + idle_rounds) - 1 - idle_rounds;

    work.job.begin_phase("pack gains", work.n());
    const u64 notes = (counter.rounds() == 0 ? work.n() : 2 * counter.missing()) + work.n() / shape.block_ranks;
    rank_gains gains{std::vector<io::scratch_file>(shape.chunks()),
                     io::sorter(work.space, {excess_key(work.n() - 1) + 1, bit_width(work.n()) + 1, notes,
                                             shape.workers, work.layout.note_bytes}),
                     false};
    lf::per_worker<code_writer> writers(shape.workers, work, counts, gains);
    planes.finish([&](const lf::block& at, span<lf::mark_word> words) { writers[at.worker].write(at, words); });
    gains.any_missing =
        std::any_of(writers.begin(), writers.end(), [](const auto& each) { return each.any_missing(); });
    return gains;
}

}  // namespace plcp_em::plcp
