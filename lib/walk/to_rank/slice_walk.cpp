#include "walk/to_rank/slice_walk.hpp"

#include <list>
#include <numeric>

#include "io/job.hpp"
#include "walk/text_check.hpp"
#include "walk/to_rank/value_dropper.hpp"

namespace plcp_em::walk {
namespace {

class dropper {
  public:
    dropper(workspace& work, const row_columns& columns, const slice_task& task)
        : work_(&work),
          columns_(&columns),
          room_(task.room),
          grid_(grid_of(work)),
          batches_(work.shape().workers, work),
          out_(work),
          fixed_bytes_(task.held_bytes) {
        out_.served = task.wanted;
        if (columns.only_at != nullptr) {
            bounds_.resize(work.shape().chunks());
            filters_.emplace(work.shape().workers, work, *columns.only_at, bounds_);
            fixed_bytes_ += work.shape().workers * run_filter::size_bytes(work, *columns.only_at);
        }
        const unsigned id_bits = bit_width(grid_.walkers() - 1);
        if (!task.wanted.positions.empty()) {
            out_.positions.emplace(work, value_widths{id_bits, id_bits, id_bits, id_bits},
                                   drops_all_positions() ? coverage::all_ranks : coverage::some_ranks);
        }
        if (task.wanted.values.empty()) return;
        const u64 ram_bytes = (work.layout.walk_bytes - std::min(fixed_bytes_, work.layout.walk_bytes / 4 * 3)) /
                              (columns.values && columns.strings ? 2 : 1);
        const coverage covered = filters_ ? coverage::some_ranks : coverage::all_ranks;
        if (columns.values) values_.emplace_back(work, *columns.values, ram_bytes, batches_, covered, out_.values);
        if (columns.strings) values_.emplace_back(work, *columns.strings, ram_bytes, batches_, covered, out_.strings);
    }

    /// What it will take of the plan's `walk_bytes`.
    u64 size_bytes() const {
        u64 sum = fixed_bytes_;
        for (const value_dropper& each : values_) sum += each.size_bytes();
        return sum;
    }

    void announce(unsigned worker, lf::chunk_range range) {
        if (filters_) (*filters_)[worker].announce(range);
    }

    void begin_sweep(u64 steps) {
        steps_ = steps;
        position_rates_.clear();  // in most sweeps no walker stands at a multiple
        for (const u64 rate : out_.positions ? columns_->positions->position_rates : std::vector<u64>()) {
            const bool last_does =
                steps < grid_.steps_of_last() && grid_.position(grid_.walkers() - 1, steps) % rate == 0;
            if (steps % std::gcd(rate, grid_.stride) == 0 || last_does) position_rates_.emplace_back(rate);
        }
        if (out_.served.values.empty()) return;
        for (value_dropper& each : values_) each.begin_sweep(steps);
    }

    void visit(const lf::block& at, span<const lf::walker> walkers) {
        const bool positions = out_.served.positions.holds(at.chunk), values = out_.served.values.holds(at.chunk);
        if (filters_ && (positions || values)) (*filters_)[at.worker].locate(at, walkers);
        if (positions) drop_positions(at, walkers);
        if (!values) return;
        for (value_dropper& each : values_) each.visit(at, walkers, filters_ ? &(*filters_)[at.worker] : nullptr);
    }

    void end_sweep() {
        for (size_t worker = 0; filters_ && worker < filters_->size(); ++worker) (*filters_)[worker].close_chunk();
        if (out_.positions) out_.positions->end_list({grid_.stride, grid_.stride - steps_});
        for (value_dropper& each : values_) {
            if (!out_.served.values.empty()) each.end_sweep(out_.served.values);
        }
        keep_to_room();
    }

    /// Between sweeps.
    void describe(io::archive& saved) {
        saved.require(filters_ ? (*filters_)[0].bound_bytes() : 0);
        saved.numbers(is_whole_);
        out_.describe(saved);
        saved.apart();
        saved.files(bounds_);
    }

    slice_drops finish() {
        for (std::optional<drops>* each : {&out_.positions, &out_.values, &out_.strings}) {
            if (*each) (*each)->lists().finish();
        }
        return std::move(out_);
    }

  private:
    bool drops_all_positions() const { return !filters_ && columns_->positions->rank_rate == 1; }

    void drop_positions(const lf::block& at, span<const lf::walker> walkers) {
        drop_batch& own = batches_[at.worker];
        if (!drops_all_positions())
            walkers = filters_ ? (*filters_)[at.worker].at_borders() : copy_samples(at, walkers, own.walkers.data());
        std::transform(walkers.begin(), walkers.end(), own.values.begin(), lf::id_of);
        out_.positions->add(at, walkers, own.values.data(), own.encoder);
    }

    span<lf::walker> copy_samples(const lf::block& at, span<const lf::walker> walkers, lf::walker* kept) const {
        const divisor rank_rate(std::max<u64>(columns_->positions->rank_rate, 1));
        const bool by_rank = columns_->positions->rank_rate != 0, by_position = !position_rates_.empty();
        const u64 first_rank = at.first_rank;
        size_t count = 0;
        for (const lf::walker w : walkers) {
            kept[count] = w;
            const bool is_sample = by_rank && rank_rate.divides(first_rank + lf::place_of(w));
            count += (by_position && stands_at_sample(w)) || is_sample ? 1U : 0U;
        }
        return {kept, count};
    }

    bool stands_at_sample(lf::walker w) const {
        const u64 position = grid_.position(lf::id_of(w), steps_);
        return std::any_of(position_rates_.begin(), position_rates_.end(),
                           [&](divisor rate) { return rate.divides(position); });
    }

    /// The part of all samples that the sweeps so far have met. Those by position fall in a few sweeps, or in the
    /// first.
    double share_of_samples() const {
        const auto ratio = [](u64 part, u64 whole) { return static_cast<double>(part) / static_cast<double>(whole); };
        if (filters_) return ratio(steps_ + 1, grid_.stride);
        double all = columns_->positions->rank_rate == 0 ? 0 : ratio(1, columns_->positions->rank_rate),
               met = all * ratio(steps_ + 1, grid_.stride);
        for (const u64 rate : columns_->positions->position_rates) {
            const u64 period = std::gcd(rate, grid_.stride);
            all += ratio(1, rate);
            met += ratio(1, rate) * ratio(steps_ / period + 1, grid_.stride / period);
        }
        return all > 0 ? met / all : 1;
    }

    /// What a chunk's drops will come to, judged by the sweeps so far.
    u64 foretold_value_bytes(size_t chunk) {
        u64 so_far = 0;
        for (value_dropper& each : values_) so_far += each.lists().size_bytes(chunk);
        // A filter lets ever fewer pass, so the first sweeps say little about the later ones.
        return so_far * (filters_ ? std::min<u64>(grid_.stride, 2 * (steps_ + 1)) : grid_.stride) / (steps_ + 1);
    }
    u64 foretold_position_bytes(size_t chunk) {
        return static_cast<u64>(static_cast<double>(out_.positions->lists().size_bytes(chunk)) / share_of_samples());
    }

    u64 foretold_bytes(const slice& some) {
        u64 size_bytes = 0;
        for (size_t chunk = some.positions.first; chunk < some.positions.end; ++chunk)
            size_bytes += foretold_position_bytes(chunk);
        for (size_t chunk = some.values.first; chunk < some.values.end; ++chunk)
            size_bytes += foretold_value_bytes(chunk);
        return size_bytes;
    }

    /// Gives up the last chunks while more drops are foretold than the disk may hold.
    void keep_to_room() {
        u64 size_bytes = foretold_bytes(out_.served);
        const size_t first = std::min(out_.served.positions.first, out_.served.values.first);
        const u64 output_bytes =
            (grid_.n - std::min(first * work_->shape().chunk_ranks, grid_.n)) / 8 * room_.output_bits;
        const u64 allowed_bytes =
            grid_.n / 8 * room_.bits + work_->space.longer_resident_bytes() + output_bytes / 4 * 3;
        if (is_whole_ && size_bytes <= allowed_bytes + grid_.n / 8 * room_.start_bits) return;
        is_whole_ = false;
        while (size_bytes > allowed_bytes && out_.served.size(columns_->order) > 1) {
            const slice last = out_.served.take_back(columns_->order);
            size_bytes -= foretold_bytes(last);
            if (!last.positions.empty()) out_.positions->lists().discard(last.positions.first);
            for (value_dropper& each : values_) {
                if (!last.values.empty()) each.lists().discard(last.values.first);
            }
        }
    }

    workspace* work_;
    const row_columns* columns_;
    drop_room room_;
    walk_grid grid_;
    std::vector<divisor> position_rates_;
    lf::per_worker<drop_batch> batches_;
    slice_drops out_;
    std::list<value_dropper> values_;
    run_filter::bound_files bounds_;
    std::optional<lf::per_worker<run_filter>> filters_;
    u64 fixed_bytes_, steps_ = 0;
    bool is_whole_ = true;  // whether all that is wanted is still served
};

}  // namespace

slice slice::take_front(size_t most, column_order order) {
    const auto take = [](lf::chunk_range& from, size_t count) {
        const size_t first = std::exchange(from.first, from.first + std::min(count, from.size()));
        return lf::chunk_range{first, from.first};
    };
    const bool has_values = positions.empty() || order == column_order::side_by_side;
    return {take(positions, most), take(values, has_values ? most : 0)};
}

slice slice::take_back(column_order order) {
    const auto take = [](lf::chunk_range& from, size_t count) {
        const size_t end = std::exchange(from.end, from.end - std::min(count, from.size()));
        return lf::chunk_range{from.end, end};
    };
    const bool has_positions = values.empty() || order == column_order::side_by_side;
    return {take(positions, has_positions ? 1 : 0), take(values, 1)};
}

void slice_drops::describe(io::archive& saved) {
    work->require_layout(saved);
    saved.require(grid.stride);
    served.describe(saved);
    for (std::optional<drops>* each : {&positions, &values, &strings}) {
        bool is_there = each->has_value();
        saved.numbers(is_there);
        if (is_there && !*each) each->emplace(*work, value_widths{}, coverage::all_ranks).lists().finish();
        if (is_there) (*each)->describe(saved);
    }
}

slice_drops walk_slice(workspace& work, const row_columns& columns, const slice_task& task) {
    work.job.begin_phase("rank order", work.n());
    std::optional<text_check> check;
    if (!work.is_text_checked && work.from.text) check.emplace(work);

    work.space.keep_in_ram(work.layout.during_encoding);
    std::optional<dropper> dropping(std::in_place, work, columns, task);
    // Until the first sweep, the column's RAM serves to sort the walkers.
    const u64 taken = std::min(std::max(dropping->size_bytes(), share::slice_starts.of(work.layout.walk_bytes)),
                               work.layout.walk_bytes);
    work.space.keep_in_ram(resident(work.layout.walk_bytes - taken, work.layout.walker_bytes));
    sampled_walk walk(work, task.name, further_walks::some);
    walk_purpose purpose;
    purpose.sweep = [&](u64 steps) {
        dropping->begin_sweep(steps);
        lf::sweep_handlers handlers;
        handlers.announce = [&](unsigned worker, lf::chunk_range range) { dropping->announce(worker, range); };
        handlers.visit = [&](const lf::block& at, span<lf::walker> walkers) {
            dropping->visit(at, walkers);
            return walkers;
        };
        handlers.end_visits = [&] { dropping->end_sweep(); };
        return handlers;
    };
    purpose.digits = [&](u64 steps) { return check ? check->handlers(steps) : lf::digit_handlers(); };
    purpose.describe = [&](io::archive& saved) {
        saved.require(check.has_value());
        if (check) check->describe(saved);
        dropping->describe(saved);
    };
    walk.run(purpose);
    slice_drops dropped = dropping->finish();
    dropping.reset();
    work.space.keep_in_ram(work.layout.during_encoding);
    if (check) check->finish(0);
    return dropped;
}

}  // namespace plcp_em::walk
