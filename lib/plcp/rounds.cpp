#include "plcp/rounds.hpp"

#include "io/checkpoint/saved_state.hpp"
#include "io/job.hpp"
#include "plcp/irreducible.hpp"

namespace plcp_em::plcp {
namespace {

/// Comparing one value in the text takes about as long as one pass of a round over this many ranks.
constexpr u64 ranks_per_comparison = 256;
/// For the progress shown.
constexpr u64 typical_rounds = 32;

/// The most values that may be left to text comparison, so that their records take O(n log sigma) bits.
/// Each costs two notes of a rank and a position.
u64 max_missing(const walk::workspace& work) {
    const u64 allowed_bits = work.n() / 2 * (1 + u64{bit_width(work.codes.largest_code())});
    return allowed_bits / (u64{4} * bit_width(work.n()));
}

/// What a round finds as it reads the planes of the round before.
struct round_start {
    u64 added;    ///< The marks that the round before has added.
    u64 missing;  ///< An estimate.
};

/// Decides, from what each round has met, whether to run another.
class round_counter {
  public:
    explicit round_counter(const walk::workspace& work)
        : limit_(work.job.settings().max_rounds),
          n_(work.n()),
          max_missing_(max_missing(work)),
          break_even_(work.n() * work.levels->passes().size() / ranks_per_comparison) {
        if (limit_ == 0U && work.terminator_ranks() > 0) limit_ = 1;  // only a round tells the terminators apart
    }

    u64 rounds() const { return rounds_; }
    /// Round k marks the values k - 1. `last_added` is the count of the last round, which no later one has counted.
    u64 largest_value(u64 last_added) const { return std::max<u64>(last_added > 0 ? rounds_ : last_fruitful_, 1) - 1; }

    void count(round_start met) {
        if (met.added > 0) last_fruitful_ = rounds_;
        marks_ += met.added;
        spared_ = rounds_++ == 0 ? met.missing : missing_ - met.missing;
        missing_ = met.missing;
    }

    void describe(io::archive& saved) { saved.numbers(rounds_, last_fruitful_, marks_, missing_, spared_); }

    bool wants_another() const {
        // The rounds of a damaged BWT may come to a halt with ranks unmarked.
        if (marks_ == n_ || last_fruitful_ + 1 < rounds_) return false;
        if (limit_) return rounds_ < *limit_;
        // The irreducible values sum to at most 2n log n, so O(log^2 n) rounds bring them under `max_missing_`.
        // Each later round spares `break_even_` values, which allows only a constant number more.
        return rounds_ == 0 || missing_ > max_missing_ || spared_ > break_even_;
    }

  private:
    std::optional<u64> limit_;
    u64 n_, max_missing_, break_even_;
    u64 rounds_ = 0, last_fruitful_ = 0, marks_ = 0, missing_ = 0, spared_ = 0;
};

/// A round tallies what the round before it left, so each plane is read only once.
round_start run_round(walk::workspace& work, lf::mark_planes& planes, tally& counts,
                      const missing_estimator& estimator) {
    lf::per_worker<round_start> parts(work.shape().workers);
    lf::mark_planes::visitor visit;
    visit.announce = [&](unsigned worker, lf::chunk_range range) { counts.announce(worker, range); };
    visit.see = [&](const lf::block& at, lf::mark_planes::planes in) {
        counts.add(at, in.added);
        parts[at.worker].added += work.shape().cpu->count_ones(in.added);
        parts[at.worker].missing += estimator.count(at, in.marks);
        work.job.advance(at.ranks);
    };
    counts.begin_round();
    planes.step(visit);

    round_start all{0, 0};
    for (const round_start& part : parts) all = {all.added + part.added, all.missing + part.missing};
    return {all.added, estimator.scale(all.missing)};
}

}  // namespace

rank_gains run_rounds(walk::workspace& work) {
    work.job.begin_phase(
        "rounds", work.n() * std::min(work.job.settings().max_rounds.value_or(typical_rounds), 4 * typical_rounds));
    work.levels->keep_in_ram(work.layout.during_rounds);
    const missing_estimator estimator(work);
    tally counts(work);
    lf::mark_planes planes(*work.levels, work.terminator_ranks());
    round_counter counter(work);
    io::saved_state state(work.job, "plcp/gains/rounds", [&](io::archive& saved) {
        work.require_layout(saved);
        counter.describe(saved);
        counts.describe(saved);
        planes.describe(saved);
    });
    for (state.resume(); counter.wants_another();) {
        state.offer();
        counter.count(run_round(work, planes, counts, estimator));
    }
    state.offer_end();

    rank_gains gains = pack_gains(work, planes, counts);
    gains.rounds = counter.rounds();
    gains.max_lcp = counter.largest_value(gains.last_added);
    return gains;
}

}  // namespace plcp_em::plcp
