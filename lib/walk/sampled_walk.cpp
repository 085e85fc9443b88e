#include "walk/sampled_walk.hpp"

#include "io/checkpoint/saved_state.hpp"
#include "io/job.hpp"
#include "walk/scratch_array.hpp"

// The proof: if every walker lands on the sample before its own, the walkers together go round one closed path of n
// steps. If that path meets rank 0 only once, it meets no rank twice, so it is all of LF.

namespace plcp_em::walk {

walk_grid grid_of(const workspace& work) {
    return {work.n(), std::min(work.samples->starts.rate, work.n())};
}

sampled_walk::sampled_walk(workspace& work, std::string name, further_walks later)
    : work_(&work), name_(std::move(name)), grid_(grid_of(work)) {
    const bool is_saved = io::saved_state(work.job, name_, nullptr).is_saved();
    start(is_saved ? 0 : grid_.walkers());
    if (later == further_walks::none && !is_saved) work.samples->starts.stored = {};
    if (const std::optional<root_samples>& coarse = work.samples->coarse) {
        coarse->for_each(work.job, 0, ceil_div(grid_.n, coarse->rate),
                         [&](u64 i, u64 rank) { coarse_samples_.add(coarse_samples_.hash(i * coarse->rate, rank)); });
    }
}

void sampled_walk::start(u64 count) {
    walk_.reset();
    const unsigned workers = work_->shape().workers;
    io::sorter starts(work_->space, {grid_.n, bit_width(grid_.walkers() - 1), count, workers,
                                     share::walker_starts.of(work_->memory().free_bytes())});
    work_->job.parallel(workers, [&](unsigned worker) {
        u64 hashes = 0;
        const u64 first = count * worker / workers, end = count * (worker + 1) / workers;
        work_->samples->starts.for_each(work_->job, first, end, [&](u64 i, u64 rank) {
            starts.push(worker, rank, (i == 0 ? count : i) - 1);
            hashes += landings_.hash(i, rank);
        });
        landings_.add(hashes);
    });
    starts.finish();
    walk_.emplace(*work_->levels, starts);
}

void sampled_walk::sweep(const walk_purpose& purpose, u64 steps) {
    lf::sweep_handlers handlers = purpose.sweep(steps);
    handlers.digits = purpose.digits(steps);
    handlers.visit = [&, visit = handlers.visit](const lf::block& at, span<lf::walker> walkers) {
        walkers = inspect(steps, at, walkers);
        work_->job.advance(walkers.size());
        return visit ? visit(at, walkers) : walkers;
    };
    if (work_->samples->ends) send_to_own_ranks(*work_->samples->ends, steps);
    walk_->step(handlers);
}

void sampled_walk::describe(io::archive& saved, const walk_purpose& purpose, u64& steps) {
    work_->require_layout(saved);
    saved.require(grid_.stride);
    saved.numbers(steps, visits_of_rank_0_, position_of_rank_0_);
    landings_.describe(saved);
    coarse_samples_.describe(saved);
    purpose.describe(saved);
    saved.apart_for(io::next_read::at_once);
    walk_->describe(saved, steps > 0 ? purpose.digits(steps - 1) : lf::digit_handlers());
}

u64 sampled_walk::run(const walk_purpose& purpose) {
    u64 steps = 0;
    io::saved_state state(work_->job, name_, [&](io::archive& saved) { describe(saved, purpose, steps); });
    if (state.is_saved() && !state.resume()) start(grid_.walkers());
    for (; steps < grid_.stride; ++steps) {
        state.offer();
        sweep(purpose, steps);
    }
    state.offer_end();
    walk_->finish([&](const lf::block& at, span<lf::walker> walkers) { land(at, walkers); });
    walk_.reset();

    if (work_->samples->ends) position_of_rank_0_ = grid_.n - 1;  // any terminator would do
    const bool ends_right = work_->from.shape == string_shape::circular || position_of_rank_0_ == grid_.n - 1;
    if (!landings_.empty() || !coarse_samples_.empty() || visits_of_rank_0_ != 1 || !ends_right) throw walk_failure();
    return position_of_rank_0_;
}

// LF has sent each walker that stands at a terminator to another's rank. It is visited there, since that is where the
// rounds have counted the gain of the position behind it. Then it goes on from its own.
void sampled_walk::send_to_own_ranks(const string_ends& ends, u64 steps) {
    const u64 last = grid_.walkers() - 1, position_of_last = grid_.position(last, steps);
    const std::optional<u64> rank_of_last =
        steps < grid_.steps_of_last() ? ends.string_ending_at(position_of_last) : std::nullopt;
    walk_->replace_below(ends.strings(), ends.parts() + 1, [&](size_t part, const lf::walker_sink& put) {
        if (part == ends.parts()) return rank_of_last ? put(*rank_of_last, last) : void();
        const u64 stride = work_->samples->starts.rate;
        ends.for_each_at(work_->job, part, stride, (stride - steps) % stride, [&](u64 string, u64 position) {
            if (position > 0 && position <= last * stride) put(string, (position - 1) / stride);
        });
    });
}

span<lf::walker> sampled_walk::inspect(u64 steps, const lf::block& at, span<lf::walker> walkers) {
    if (steps == grid_.steps_of_last()) {
        const auto is_last = [last = grid_.walkers() - 1](lf::walker w) { return lf::id_of(w) == last; };
        if (lf::walker* last = std::find_if(walkers.begin(), walkers.end(), is_last); last != walkers.end()) {
            land(at, {last, 1});
            std::copy(last + 1, walkers.end(), last);
            walkers = walkers.first(walkers.size() - 1);
        }
    }
    for (size_t i = 0; at.first_rank == 0 && i < walkers.size() && lf::place_of(walkers[i]) == 0; ++i) {
        ++visits_of_rank_0_;
        position_of_rank_0_ = grid_.position(lf::id_of(walkers[i]), steps);
    }
    if (const std::optional<root_samples>& coarse = work_->samples->coarse) {
        const divisor rate(coarse->rate);
        for (const lf::walker w : walkers) {
            const u64 position = grid_.position(lf::id_of(w), steps);
            if (rate.divides(position)) coarse_samples_.subtract(coarse_samples_.hash(position, at.rank_of(w)));
        }
    }
    return walkers;
}

void sampled_walk::land(const lf::block& at, span<const lf::walker> walkers) {
    u64 hashes = 0;
    for (const lf::walker w : walkers) hashes += landings_.hash(lf::id_of(w), at.rank_of(w));
    landings_.subtract(hashes);
}

}  // namespace plcp_em::walk
