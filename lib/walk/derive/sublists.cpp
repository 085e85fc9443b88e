#include "walk/derive/sublists.hpp"

#include "io/checkpoint/saved_state.hpp"
#include "io/job.hpp"
#include "lf/walk.hpp"
#include "plcp_em/error.hpp"
#include "walk/derive/sublist_starts.hpp"

namespace plcp_em::walk {
namespace {

/// The first sublists are a stride long, on average. A collection's list has two nodes for each sublist, so its
/// sublists are twice as long, which keeps the list in RAM.
unsigned first_sublist_bits(const plan& layout, u64 strings) {
    // The ranks that share a ruler must lie in one chunk.
    return lowest_one(std::min(layout.stride * (strings > 0 ? 2 : 1), layout.shape.block_ranks));
}

/// When each ruler pass starts, in the steps between inner samples. Earlier ruler passes would save sweeps, but make
/// too many sublists.
constexpr std::array<u64, sublist_starts::max_ruler_passes> ruler_pass_times{0, 3, 5, 6};

// The widest record is an end: a string or a sublist, and a length of up to 64 times the mean of four strides of 32.
static_assert(bit_width(2 * io::max_symbols) + bit_width(least_stride * 4 * 64) <= 64);

/// A walker's id is its sublist's number, or `max_sublists_` and its string's place in the batch of end sublists.
class sublist_walker {
  public:
    sublist_walker(const lf::bwt_levels& bwt, const plan& layout, u64 origin, u64 strings)
        : bwt_(&bwt),
          shape_(&bwt.shape()),
          layout_(&layout),
          sublist_bits_(first_sublist_bits(layout, strings)),
          starts_(bwt.space().memory(), *shape_, sublist_bits_, origin,
                  std::min(share::ruler_bits.of(layout.walk_bytes), layout.max_array_bytes)),
          origin_(origin),
          strings_(strings),
          batch_strings_(std::min(strings, shape_->n / 16 + 1)),  // more at once would take n log n bits
          max_sublists_(starts_.first_rulers_size() * 3 / 2),
          format_(max_sublists_ + 1, max_sweeps()),
          end_format_(max_sublists_ + strings, max_sweeps()),
          inner_sample_format_(shape_->n, max_sweeps() / inner_sample_steps()),
          sublists_(starts_.first_rulers_size()),
          inner_samples_(sorter(max_sublists_, inner_sample_format_.bits(), shape_->n / inner_sample_steps())),
          links_(sorter(max_sublists_, format_.bits(), max_sublists_)),
          later_ends_(sorter(2 * shape_->n, end_format_.bits(), shape_->n / 64)),
          arrived_(shape_->workers, bwt.space().memory(), 2 * lf::max_batch_walkers(*shape_)),
          state_(bwt.job(), "samples/finder/sublists", [this](io::archive& saved) { describe(saved); }) {
        if (strings == 0) return;
        const u64 count = std::min(strings, max_sublists_);
        end_sublists_.emplace(end_sublists{
            {}, sorter(strings, bit_width(max_sublists_), count), sorter(strings, inner_sample_format_.bits(), count)});
        end_sublist_lengths_.emplace(new_lengths());
    }

    sublists run() {
        io::sorter walkers = resume();
        while (ruler_passes_ < starts_.ruler_passes()) {
            open_ruler_pass(ruler_passes_, walkers);
            if (ruler_passes_++ == 0 && end_sublists_) open_end_sublists(walkers);
            walkers = walk(walkers);
        }
        for (end_batch(walkers); first_string_ < strings_; end_batch(walkers)) {
            walkers = new_walkers();
            end_sublist_lengths_.emplace(new_lengths());
            open_end_sublists(walkers);
            walkers = walk(walkers);
        }
        inner_samples_.finish();
        if (end_sublists_) end_sublists_->inner_samples.finish();
        link_later_ends();
        if (end_sublists_) end_sublists_->entries.finish();
        const unsigned width = link_format(max_sublists_ + 1, longest_walk_).bits();
        const cyclic_list list{to_array(links_, sublists_, width, shape_->workers), format_,
                               *starts_.first_rulers_index(origin_), shape_->n};
        return {list,
                std::move(inner_samples_),
                inner_sample_format_,
                std::move(end_sublists_),
                starts_.first_rulers_size(),
                starts_.first_rulers()};
    }

  private:
    u64 inner_sample_steps() const { return u64{1} << (sublist_bits_ - 1); }
    u64 ruler_pass_sweep(size_t ruler_pass) const { return ruler_pass_times[ruler_pass] * inner_sample_steps(); }
    /// With random rulers, a longer sublist has a probability below 2^-53, even in one ruler pass and 2^44 ranks.
    u64 max_sweeps() const { return (u64{64} << sublist_bits_) - 1; }

    io::sorter sorter(u64 key_end, unsigned value_bits, u64 count) const {
        return {bwt_->space(),
                {key_end, value_bits, count, shape_->workers,
                 (strings_ > 0 ? share::collection_sorter : share::sublist_sorter).of(layout_->walk_bytes)}};
    }
    /// Keyed by the rank at which they stand.
    io::sorter new_walkers() const {
        return sorter(shape_->n, bit_width(max_sublists_ + batch_strings_ - 1), max_sublists_);
    }

    io::sorter new_lengths() const { return sorter(batch_strings_, bit_width(max_sweeps()), batch_strings_); }

    /// Finishes the walk in which an earlier run has saved, if there is one. Returns the walkers that are left.
    io::sorter resume() {
        io::sorter none = new_walkers();
        if (!state_.is_saved()) return none;
        start(none);
        if (state_.resume()) return go_on();
        going_.reset();
        return new_walkers();
    }

    void describe(io::archive& saved) {
        saved.require(origin_, strings_, shape_->digit_bits, shape_->stretch_ranks);
        saved.numbers(ruler_passes_, sweep_, has_stepped_, longest_walk_, sublists_, first_string_);
        saved.list(first_sublists_);
        for (io::sorter* each : {&inner_samples_, &links_, &later_ends_}) each->describe(saved);
        if (end_sublists_) {
            for (io::sorter* each : {&end_sublists_->entries, &end_sublists_->inner_samples, &*end_sublist_lengths_})
                each->describe(saved);
            saved.list(end_sublists_->lengths, [&](format::packed_array& each) { each.describe(saved); });
        }
        saved.apart_for(io::next_read::at_once);
        starts_.describe(saved);
        going_->describe(saved, {});
    }

    /// Unless the BWT is damaged or has very short strings, the numbers do not run out.
    std::optional<u64> number_sublists(u64 count) {
        for (u64 first = sublists_; first + count <= max_sublists_;) {
            if (sublists_.compare_exchange_weak(first, first + count)) return first;
        }
        return std::nullopt;
    }

    void open_ruler_pass(unsigned ruler_pass, io::sorter& walkers) {
        if (ruler_pass > 0) first_sublists_.push_back(sublists_);
        sweep_ = ruler_pass_sweep(ruler_pass);  // the ruler pass before may have ended early
        bwt_->job().parallel_for(shape_->workers, shape_->chunks(), [&](unsigned worker, size_t chunk) {
            starts_.open_ruler_pass(ruler_pass, chunk, [&](span<const u64> ranks) {
                std::optional<u64> sublist =
                    ruler_pass == 0 ? starts_.first_rulers_index(ranks[0]) : number_sublists(ranks.size());
                if (!sublist) return false;
                for (const u64 rank : ranks) {
                    walkers.push(worker, rank, *sublist);
                    if (ruler_pass > 0) inner_samples_.push(worker, *sublist, inner_sample_format_.pack(rank, 0));
                    if (ruler_pass > 0) later_ends_.push(worker, 2 * rank, *sublist);
                    ++*sublist;
                }
                return true;
            });
        });
    }

    /// Starts the next batch. An end sublist whose own rank starts a sublist has arrived at once.
    void open_end_sublists(io::sorter& walkers) {
        const u64 end = std::min(first_string_ + batch_strings_, strings_), most = lf::max_batch_walkers(*shape_);
        sweep_ = 0;
        for (u64 string = first_string_; string < end;) {
            const lf::block at = shape_->block_of(0, string);
            const span<lf::walker> end_sublists =
                arrived_[0].all().subspan(most, std::min({most, end - string, at.end_rank() - string}));
            for (lf::walker& w : end_sublists) {
                w = lf::make_walker(max_sublists_ + string - first_string_, string - at.first_rank);
                ++string;
            }
            for (const lf::walker w : meet(at, end_sublists)) walkers.push(0, at.rank_of(w), lf::id_of(w));
        }
    }

    void end_batch(io::sorter& unfinished) {
        unfinished.finish();
        if (unfinished.size() > 0) throw error("a walk has had bad luck with its random starts; run again");
        if (!end_sublists_) return;
        const u64 count = std::min(batch_strings_, strings_ - first_string_);
        end_sublists_->lengths.push_back(
            to_array(*end_sublist_lengths_, count, bit_width(sweep_ | 1), shape_->workers));
        first_string_ += count;
    }

    /// With no walkers, it makes ready for those that are saved.
    void start(io::sorter& walkers) {
        walkers.finish();
        const u64 count = ruler_passes_ == 0 ? starts_.first_rulers_size() : walkers.size();
        const u64 walker_bytes = layout_->walker_bytes / ceil_div(shape_->n, layout_->stride) * count / 32 * 33;
        bwt_->keep_in_ram(
            resident(share::scratch_in_walk.of(layout_->walk_bytes) - starts_.size_bytes(), walker_bytes));
        going_.emplace(*bwt_, walkers);
        has_stepped_ = false;
    }

    io::sorter walk(io::sorter& walkers) {
        start(walkers);
        return go_on();
    }

    /// Returns the walkers that are still on their way when the next ruler pass is due.
    io::sorter go_on() {
        const u64 end_sweep = ruler_passes_ < starts_.ruler_passes() ? ruler_pass_sweep(ruler_passes_) : max_sweeps();
        io::sorter rest = new_walkers();
        lf::sweep_handlers visiting;
        visiting.visit = [this](const lf::block& at, span<lf::walker> some) { return visit(at, some); };
        for (; sweep_ < end_sweep && !going_->empty(); ++sweep_) {
            state_.offer();
            going_->step(std::exchange(has_stepped_, true) ? visiting : lf::sweep_handlers());
            if (sweep_ % 4 == 3) going_->yield_ram();
        }
        longest_walk_ = std::max(longest_walk_, sweep_);
        if (end_sweep == max_sweeps() && first_string_ + batch_strings_ >= strings_) state_.offer_end();
        going_->finish([&](const lf::block& at, span<lf::walker> some) {
            for (const lf::walker w : visit(at, some)) rest.push(at.worker, at.rank_of(w), lf::id_of(w));
        });
        going_.reset();
        return rest;
    }

    bool is_end_sublist(u64 id) const { return id >= max_sublists_; }
    u64 string_of(u64 id) const { return first_string_ + id - max_sublists_; }
    u64 steps_of(u64 id) const {
        size_t ruler_pass = 0;
        for (const u64 first : first_sublists_) ruler_pass += id >= first ? 1 : 0;
        return sweep_ - (is_end_sublist(id) ? 0 : ruler_pass_sweep(ruler_pass));
    }

    span<lf::walker> visit(const lf::block& at, span<lf::walker> walkers) {
        bwt_->job().advance(walkers.size());
        for (; !walkers.empty() && at.rank_of(walkers[0]) < strings_; walkers = walkers.subspan(1)) {
            const u64 id = lf::id_of(walkers[0]);
            is_end_sublist(id) ? end_sublist_lengths_->push(at.worker, id - max_sublists_, sweep_)
                               : link(at.worker, id, max_sublists_, steps_of(id));
        }
        walkers = meet(at, walkers);
        for (const lf::walker w : sweep_ % inner_sample_steps() == 0 ? walkers : span<lf::walker>()) {
            const u64 id = lf::id_of(w),
                      inner_sample = inner_sample_format_.pack(at.rank_of(w), steps_of(id) >> (sublist_bits_ - 1));
            is_end_sublist(id) ? end_sublists_->inner_samples.push(at.worker, string_of(id), inner_sample)
                               : inner_samples_.push(at.worker, id, inner_sample);
        }
        return walkers;
    }

    /// Returns the walkers that are not at a start.
    span<lf::walker> meet(const lf::block& at, span<lf::walker> walkers) {
        const span<lf::walker> arrived =
            arrived_[at.worker].first(starts_.meet(at, walkers, arrived_[at.worker].data()));
        for (const lf::walker w : arrived) {
            const u64 id = lf::id_of(w), from = is_end_sublist(id) ? max_sublists_ + string_of(id) : id;
            if (is_end_sublist(id)) end_sublist_lengths_->push(at.worker, id - max_sublists_, sweep_);
            if (const std::optional<u64> next = starts_.first_rulers_index(at.rank_of(w))) {
                link(at.worker, from, *next, steps_of(id));
            } else {
                later_ends_.push(at.worker, 2 * at.rank_of(w) + 1, end_format_.pack(from, steps_of(id)));
            }
        }
        return walkers.first(walkers.size() - arrived.size());
    }

    /// `from` is a sublist, or `max_sublists_` and a string.
    void link(unsigned worker, u64 from, u64 next, u64 length) {
        if (from >= max_sublists_) return end_sublists_->entries.push(worker, from - max_sublists_, next);
        links_.push(worker, from, format_.pack(next, length));
    }

    void link_later_ends() {
        later_ends_.finish();
        const u64 ram_bytes = share::sorter_readers.of(bwt_->space().memory().free_bytes());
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
    unsigned sublist_bits_;
    sublist_starts starts_;
    u64 origin_, strings_, batch_strings_, max_sublists_;
    link_format format_, end_format_, inner_sample_format_;
    std::atomic<u64> sublists_;
    std::vector<u64> first_sublists_;  // of each ruler pass but the first
    unsigned ruler_passes_ = 0;        // that have been opened
    u64 sweep_ = 0, longest_walk_ = 0, first_string_ = 0;
    std::optional<lf::walk> going_;
    bool has_stepped_ = false;  // a walker is not visited at its start
    io::sorter inner_samples_, links_;
    /// For each start of a later ruler pass, by rank: first its own sublist, then what ends there and its length.
    io::sorter later_ends_;
    std::optional<end_sublists> end_sublists_;
    std::optional<io::sorter> end_sublist_lengths_;  // of the batch
    lf::per_worker<io::buffer<lf::walker>> arrived_;
    io::saved_state state_;
};

}  // namespace

u64 inner_sample_steps(const plan& layout, u64 strings) {
    return u64{1} << (first_sublist_bits(layout, strings) - 1);
}

sublists walk_sublists(const lf::bwt_levels& bwt, const plan& layout, u64 origin, u64 strings) {
    bwt.space().keep_in_ram(
        resident(std::min(share::scratch_at_start.of(layout.walk_bytes), layout.otherwise.total_bytes)));
    sublists found = sublist_walker(bwt, layout, origin, strings).run();
    bwt.space().keep_in_ram(layout.otherwise);
    return found;
}

}  // namespace plcp_em::walk
