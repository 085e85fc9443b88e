#include "order/legs.hpp"

#include "lf/walk.hpp"
#include "order/leg_starts.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::order {
namespace {

/// The sweep in which each wave starts. Earlier waves would save sweeps, but make too many legs to rank in RAM.
constexpr std::array<u64, leg_starts::max_waves> wave_sweeps{0, 3 * crumb_steps, 5 * crumb_steps, 6 * crumb_steps};
/// Even with one wave and 2^40 ranks, a longer leg has a probability below 2^-58.
constexpr u64 max_sweeps = 2047;

class leg_walker {
  public:
    leg_walker(const lf::bwt_levels& bwt, const plan& layout, u64 origin)
        : bwt_(&bwt),
          shape_(&bwt.shape()),
          layout_(&layout),
          starts_(bwt.space().memory(), *shape_, origin, std::min(layout.walk_bytes / 4, layout.max_array_bytes)),
          origin_(origin),
          max_legs_(starts_.first_wave_size() * 3 / 2),
          format_(max_legs_, max_sweeps),
          crumb_format_(shape_->n, max_sweeps / crumb_steps),
          legs_(starts_.first_wave_size()),
          crumbs_(sorter(max_legs_, crumb_format_.bits(), shape_->n / 12)),
          links_(sorter(max_legs_, format_.bits(), max_legs_)),
          later_ends_(sorter(2 * shape_->n, format_.bits(), shape_->n / 64)),
          arrived_(shape_->workers, bwt.space().memory(), lf::max_batch_walkers(*shape_)) {}

    legs run() {
        io::sorter walkers = new_walkers();
        for (unsigned wave = 0; wave < starts_.waves(); ++wave) {
            open_wave(wave, walkers);
            walkers = walk(walkers, wave + 1 < starts_.waves() ? wave_sweeps[wave + 1] : max_sweeps);
        }
        walkers.finish();
        if (walkers.size() > 0) throw error("a walk has had bad luck with its random starts; run again");
        crumbs_.finish();
        link_later_ends();
        const unsigned width = link_format(max_legs_, sweep_).bits();
        return {
            {to_array(links_, legs_, width, shape_->workers), format_, *starts_.first_wave_index(origin_), shape_->n},
            std::move(crumbs_),
            crumb_format_};
    }

  private:
    io::sorter sorter(u64 key_end, unsigned value_bits, u64 count) const {
        return {bwt_->space(), {key_end, value_bits, count, shape_->workers, layout_->walk_bytes / 36}};
    }
    /// Legs, keyed by the rank at which their walkers stand.
    io::sorter new_walkers() const { return sorter(shape_->n, bit_width(max_legs_ - 1), max_legs_); }

    /// Only a damaged BWT leaves so many ranks unmet that the numbers run out.
    std::optional<u64> number_legs(u64 count) {
        for (u64 first = legs_; first + count <= max_legs_;) {
            if (legs_.compare_exchange_weak(first, first + count)) return first;
        }
        return std::nullopt;
    }

    void open_wave(unsigned wave, io::sorter& walkers) {
        if (wave > 0) first_legs_.push_back(legs_);
        bwt_->job().parallel_for(shape_->workers, shape_->chunks(), [&](unsigned worker, size_t chunk) {
            starts_.open_wave(wave, chunk, [&](span<const u64> ranks) {
                std::optional<u64> leg = wave == 0 ? starts_.first_wave_index(ranks[0]) : number_legs(ranks.size());
                if (!leg) return false;
                for (const u64 rank : ranks) {
                    walkers.push(worker, rank, *leg);
                    crumbs_.push(worker, *leg, crumb_format_.pack(rank, 0));
                    if (wave > 0) later_ends_.push(worker, 2 * rank, *leg);
                    ++*leg;
                }
                return true;
            });
        });
        walkers.finish();
    }

    /// Returns the walkers that are still on their way at `end_sweep`.
    io::sorter walk(io::sorter& walkers, u64 end_sweep) {
        io::sorter rest = new_walkers();
        const u64 walker_bytes = layout_->walker_bytes * walkers.size() / starts_.first_wave_size();
        bwt_->keep_in_ram(resident(layout_->walk_bytes / 8 * 7 - starts_.size_bytes(), walker_bytes));
        lf::walk going(*bwt_, walkers);
        lf::sweep_handlers handlers;
        for (; sweep_ < end_sweep && !going.empty(); ++sweep_) {
            going.step(handlers);
            handlers.visit = [this](const lf::block& at, span<lf::walker> some) { return visit(at, some); };
        }
        going.finish([&](const lf::block& at, span<lf::walker> some) {
            for (const lf::walker w : visit(at, some)) rest.push(at.worker, at.rank_of(w), lf::id_of(w));
        });
        return rest;
    }

    u64 steps_of(u64 leg) const {
        size_t wave = 0;
        for (const u64 first : first_legs_) wave += leg >= first ? 1 : 0;
        return sweep_ - wave_sweeps[wave];
    }

    span<lf::walker> visit(const lf::block& at, span<lf::walker> walkers) {
        bwt_->job().advance(walkers.size());
        const span<lf::walker> arrived =
            arrived_[at.worker].first(starts_.meet(at, walkers, arrived_[at.worker].data()));
        for (const lf::walker w : arrived) {
            const u64 leg = lf::id_of(w);
            if (const std::optional<u64> next = starts_.first_wave_index(at.rank_of(w))) {
                links_.push(at.worker, leg, format_.pack(*next, steps_of(leg)));
            } else {
                later_ends_.push(at.worker, 2 * at.rank_of(w) + 1, format_.pack(leg, steps_of(leg)));
            }
        }
        walkers = walkers.first(walkers.size() - arrived.size());
        if (sweep_ % crumb_steps != 0) return walkers;
        for (const lf::walker w : walkers) {
            crumbs_.push(at.worker, lf::id_of(w),
                         crumb_format_.pack(at.rank_of(w), steps_of(lf::id_of(w)) / crumb_steps));
        }
        return walkers;
    }

    void link_later_ends() {
        later_ends_.finish();
        const u64 ram_bytes = bwt_->space().memory().free_bytes() / 2;
        io::drain(later_ends_, shape_->workers, ram_bytes, [&](unsigned worker, io::sorted_reader& in) {
            u64 next = 0;
            in.for_each([&](io::record end) {
                if (end.key % 2 == 0) {
                    next = end.value;
                } else {
                    links_.push(worker, format_.node(end.value), format_.pack(next, format_.length(end.value)));
                }
            });
        });
    }

    const lf::bwt_levels* bwt_;
    const lf::geometry* shape_;
    const plan* layout_;
    leg_starts starts_;
    u64 origin_, max_legs_;
    link_format format_, crumb_format_;
    std::atomic<u64> legs_;
    std::vector<u64> first_legs_;  // of each wave but the first
    u64 sweep_ = 0;
    io::sorter crumbs_, links_;
    /// For each start of a later wave, by rank: first its own leg, then the leg that ends there and its length.
    io::sorter later_ends_;
    lf::per_worker<io::buffer<lf::walker>> arrived_;
};

}  // namespace

legs walk_legs(const lf::bwt_levels& bwt, const plan& layout, u64 origin) {
    bwt.space().keep_in_ram(resident(std::min(layout.walk_bytes / 2, layout.otherwise.total_bytes)));
    legs found = leg_walker(bwt, layout, origin).run();
    bwt.space().keep_in_ram(layout.otherwise);
    return found;
}

}  // namespace plcp_em::order
