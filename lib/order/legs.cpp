#include "order/legs.hpp"

#include "lf/walk.hpp"
#include "order/leg_starts.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::order {
namespace {

/// A collection's list has two nodes for each leg. So its legs are twice as long, which keeps the list in RAM.
constexpr unsigned string_leg_bits = 5, collection_leg_bits = 6;
/// When each wave starts, in the steps between crumbs. Earlier waves would save sweeps, but make too many legs.
constexpr std::array<u64, leg_starts::max_waves> wave_times{0, 3, 5, 6};

/// A walker's id is its leg's number, or `max_legs_` and its string's place in the batch of heads.
class leg_walker {
  public:
    leg_walker(const lf::bwt_levels& bwt, const plan& layout, u64 origin, u64 strings)
        : bwt_(&bwt),
          shape_(&bwt.shape()),
          layout_(&layout),
          leg_bits_(strings > 0 ? collection_leg_bits : string_leg_bits),
          starts_(bwt.space().memory(), *shape_, leg_bits_, origin,
                  std::min(layout.walk_bytes / 4, layout.max_array_bytes)),
          origin_(origin),
          strings_(strings),
          batch_strings_(std::min(strings, shape_->n / 16 + 1)),  // more at once would take n log n bits
          max_legs_(starts_.first_wave_size() * 3 / 2),
          format_(max_legs_ + 1, max_sweeps()),
          end_format_(max_legs_ + strings, max_sweeps()),
          crumb_format_(shape_->n, max_sweeps() / crumb_steps()),
          legs_(starts_.first_wave_size()),
          crumbs_(sorter(max_legs_, crumb_format_.bits(), shape_->n / crumb_steps() / 3 * 4)),
          links_(sorter(max_legs_, format_.bits(), max_legs_)),
          later_ends_(sorter(2 * shape_->n, end_format_.bits(), shape_->n / 64)),
          arrived_(shape_->workers, bwt.space().memory(), 2 * lf::max_batch_walkers(*shape_)) {
        if (strings == 0) return;
        const u64 count = std::min(strings, max_legs_);
        heads_.emplace(string_heads{
            {}, sorter(strings, bit_width(max_legs_), count), sorter(strings, crumb_format_.bits(), count)});
    }

    legs run() {
        io::sorter walkers = new_walkers();
        for (unsigned wave = 0; wave < starts_.waves(); ++wave) {
            open_wave(wave, walkers);
            if (wave == 0 && heads_) open_heads(walkers);
            walkers = walk(walkers, wave + 1 < starts_.waves() ? wave_sweep(wave + 1) : max_sweeps());
        }
        const unsigned width = link_format(max_legs_ + 1, sweep_).bits();
        for (end_batch(walkers); first_string_ < strings_; end_batch(walkers)) {
            walkers = new_walkers();
            open_heads(walkers);
            walkers = walk(walkers, max_sweeps());
        }
        crumbs_.finish();
        if (heads_) heads_->crumbs.finish();
        link_later_ends();
        if (heads_) heads_->entries.finish();
        const cyclic_list list{to_array(links_, legs_, width, shape_->workers), format_,
                               *starts_.first_wave_index(origin_), shape_->n};
        return {list, std::move(crumbs_), crumb_format_, crumb_steps(), std::move(heads_)};
    }

  private:
    u64 crumb_steps() const { return u64{1} << (leg_bits_ - 1); }
    u64 wave_sweep(size_t wave) const { return wave_times[wave] * crumb_steps(); }
    /// Even with one wave and 2^40 ranks, a longer leg has a probability below 2^-57.
    u64 max_sweeps() const { return (u64{64} << leg_bits_) - 1; }

    io::sorter sorter(u64 key_end, unsigned value_bits, u64 count) const {
        return {bwt_->space(),
                {key_end, value_bits, count, shape_->workers, layout_->walk_bytes / (strings_ > 0 ? 64 : 36)}};
    }
    /// Keyed by the rank at which they stand.
    io::sorter new_walkers() const { return sorter(shape_->n, bit_width(max_legs_ + batch_strings_ - 1), max_legs_); }

    /// Unless the BWT is damaged or has very short strings, the numbers do not run out.
    std::optional<u64> number_legs(u64 count) {
        for (u64 first = legs_; first + count <= max_legs_;) {
            if (legs_.compare_exchange_weak(first, first + count)) return first;
        }
        return std::nullopt;
    }

    void open_wave(unsigned wave, io::sorter& walkers) {
        if (wave > 0) first_legs_.push_back(legs_);
        sweep_ = wave_sweep(wave);  // the wave before may have ended early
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
    }

    /// Starts the next batch. A head whose own row starts a leg has arrived at once.
    void open_heads(io::sorter& walkers) {
        const u64 end = std::min(first_string_ + batch_strings_, strings_), most = lf::max_batch_walkers(*shape_);
        head_lengths_.emplace(sorter(batch_strings_, bit_width(max_sweeps()), batch_strings_));
        sweep_ = 0;
        for (u64 string = first_string_; string < end;) {
            const lf::block at = shape_->block_of(0, string);
            const span<lf::walker> heads =
                arrived_[0].all().subspan(most, std::min({most, end - string, at.end_rank() - string}));
            for (lf::walker& w : heads) {
                w = lf::make_walker(max_legs_ + string - first_string_, string - at.first_rank);
                ++string;
            }
            for (const lf::walker w : meet(at, heads)) walkers.push(0, at.rank_of(w), lf::id_of(w));
        }
    }

    void end_batch(io::sorter& unfinished) {
        unfinished.finish();
        if (unfinished.size() > 0) throw error("a walk has had bad luck with its random starts; run again");
        if (!heads_) return;
        const u64 count = std::min(batch_strings_, strings_ - first_string_);
        heads_->lengths.push_back(to_array(*head_lengths_, count, bit_width(sweep_ | 1), shape_->workers));
        first_string_ += count;
    }

    /// Returns the walkers that are still on their way at `end_sweep`.
    io::sorter walk(io::sorter& walkers, u64 end_sweep) {
        walkers.finish();
        io::sorter rest = new_walkers();
        const u64 walker_bytes = layout_->walker_bytes / ceil_div(shape_->n, least_stride) * walkers.size() / 32 * 33;
        bwt_->keep_in_ram(resident(layout_->walk_bytes / 8 * 7 - starts_.size_bytes(), walker_bytes));
        lf::walk going(*bwt_, walkers);
        lf::sweep_handlers handlers;
        for (; sweep_ < end_sweep && !going.empty(); ++sweep_) {
            going.step(handlers);
            if (sweep_ % 4 == 3) going.yield_ram();
            handlers.visit = [this](const lf::block& at, span<lf::walker> some) { return visit(at, some); };
        }
        going.finish([&](const lf::block& at, span<lf::walker> some) {
            for (const lf::walker w : visit(at, some)) rest.push(at.worker, at.rank_of(w), lf::id_of(w));
        });
        return rest;
    }

    bool is_head(u64 id) const { return id >= max_legs_; }
    u64 string_of(u64 id) const { return first_string_ + id - max_legs_; }
    u64 steps_of(u64 id) const {
        size_t wave = 0;
        for (const u64 first : first_legs_) wave += id >= first ? 1 : 0;
        return sweep_ - (is_head(id) ? 0 : wave_sweep(wave));
    }

    span<lf::walker> visit(const lf::block& at, span<lf::walker> walkers) {
        bwt_->job().advance(walkers.size());
        for (; !walkers.empty() && at.rank_of(walkers[0]) < strings_; walkers = walkers.subspan(1)) {
            const u64 id = lf::id_of(walkers[0]);
            is_head(id) ? head_lengths_->push(at.worker, id - max_legs_, sweep_)
                        : link(at.worker, id, max_legs_, steps_of(id));
        }
        walkers = meet(at, walkers);
        for (const lf::walker w : sweep_ % crumb_steps() == 0 ? walkers : span<lf::walker>()) {
            const u64 id = lf::id_of(w), crumb = crumb_format_.pack(at.rank_of(w), steps_of(id) >> (leg_bits_ - 1));
            is_head(id) ? heads_->crumbs.push(at.worker, string_of(id), crumb) : crumbs_.push(at.worker, id, crumb);
        }
        return walkers;
    }

    /// Returns the walkers that are not at a start.
    span<lf::walker> meet(const lf::block& at, span<lf::walker> walkers) {
        const span<lf::walker> arrived =
            arrived_[at.worker].first(starts_.meet(at, walkers, arrived_[at.worker].data()));
        for (const lf::walker w : arrived) {
            const u64 id = lf::id_of(w), from = is_head(id) ? max_legs_ + string_of(id) : id;
            if (is_head(id)) head_lengths_->push(at.worker, id - max_legs_, sweep_);
            if (const std::optional<u64> next = starts_.first_wave_index(at.rank_of(w))) {
                link(at.worker, from, *next, steps_of(id));
            } else {
                later_ends_.push(at.worker, 2 * at.rank_of(w) + 1, end_format_.pack(from, steps_of(id)));
            }
        }
        return walkers.first(walkers.size() - arrived.size());
    }

    /// `from` is a leg, or `max_legs_` and a string.
    void link(unsigned worker, u64 from, u64 next, u64 length) {
        if (from >= max_legs_) return heads_->entries.push(worker, from - max_legs_, next);
        links_.push(worker, from, format_.pack(next, length));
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
                    link(worker, end_format_.node(end.value), next, end_format_.length(end.value));
                }
            });
        });
    }

    const lf::bwt_levels* bwt_;
    const lf::geometry* shape_;
    const plan* layout_;
    unsigned leg_bits_;
    leg_starts starts_;
    u64 origin_, strings_, batch_strings_, max_legs_;
    link_format format_, end_format_, crumb_format_;
    std::atomic<u64> legs_;
    std::vector<u64> first_legs_;  // of each wave but the first
    u64 sweep_ = 0, first_string_ = 0;
    io::sorter crumbs_, links_;
    /// For each start of a later wave, by rank: first its own leg, then what ends there and its length.
    io::sorter later_ends_;
    std::optional<string_heads> heads_;
    std::optional<io::sorter> head_lengths_;  // of the batch
    lf::per_worker<io::buffer<lf::walker>> arrived_;
};

}  // namespace

legs walk_legs(const lf::bwt_levels& bwt, const plan& layout, u64 origin, u64 strings) {
    bwt.job().begin_phase("derive samples", bwt.shape().n + bwt.shape().n / 4);
    bwt.space().keep_in_ram(resident(std::min(layout.walk_bytes / 2, layout.otherwise.total_bytes)));
    legs found = leg_walker(bwt, layout, origin, strings).run();
    bwt.space().keep_in_ram(layout.otherwise);
    return found;
}

}  // namespace plcp_em::order
