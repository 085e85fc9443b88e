#include "walk/derive/inner_samples.hpp"

#include "io/job.hpp"
#include "lf/walk.hpp"

namespace plcp_em::walk {
namespace {

constexpr const char* finder_name = "samples/finder";

}  // namespace

sample_finder::sample_finder(const lf::bwt_levels& bwt, const plan& layout, u64 strings)
    : bwt_(&bwt),
      layout_(&layout),
      n_(bwt.shape().n),
      inner_sample_steps_(inner_sample_steps(layout, strings)),
      chosen_(make_sorter(bwt.space(), n_, bit_width(ceil_div(n_, layout.stride) * inner_sample_steps_ - 1),
                          n_ / layout.stride, bwt.shape().workers)) {}

void sample_finder::offer(unsigned worker, u64 rank, u64 position, u64 steps_left) {
    const u64 reach = std::min(steps_left, inner_sample_steps_), before = (position == 0 ? n_ : position) - 1;
    const u64 in_stride = layout_->stride - 1, stride_bits = lowest_one(layout_->stride);
    if ((before & in_stride) < reach)
        chosen_.push(worker, rank, (before >> stride_bits) * inner_sample_steps_ + (before & in_stride));
    // A walker may go on past position 0, but only to the last, where a sublist or a string ends.
    if (position > 0 && position < reach && ((n_ - 1) & in_stride) == 0) {
        chosen_.push(worker, rank, ((n_ - 1) >> stride_bits) * inner_sample_steps_ + position);
    }
}

void sample_finder::offer_all(sublists& walked, const format::packed_array& distances, u64 nodes_per_sublist,
                              u64 origin) {
    const unsigned workers = bwt_->shape().workers;
    // Calls `give(offer_inner)`, which takes samples by rising sublist.
    const auto offer_from = [&](unsigned worker, auto give) {
        array_cursor distance_of(bwt_->job(), distances), link_of(bwt_->job(), walked.list.links);
        give([&](u64 sublist, u64 rank, u64 steps) {
            const u64 distance = distance_of.at(sublist * nodes_per_sublist) + steps;
            offer(worker, rank, origin - distance + (distance > origin ? n_ : 0),
                  walked.list.format.length(link_of.at(sublist)) - steps);
        });
    };
    const u64 ram_bytes = share::sorter_readers.of(bwt_->space().memory().free_bytes());
    io::drain(walked.inner_samples, workers, ram_bytes, [&](unsigned worker, io::sorted_reader& in) {
        offer_from(worker, [&, format = walked.inner_sample_format](auto offer_inner) {
            in.for_each([&](io::record inner) {
                offer_inner(inner.key, format.node(inner.value), inner_sample_steps_ * format.length(inner.value));
            });
        });
    });
    bwt_->job().parallel(workers, [&, count = walked.first_sublists](unsigned worker) {
        offer_from(worker, [&](auto offer_inner) {
            for (u64 sublist = count * worker / workers; sublist < count * (worker + 1) / workers; ++sublist)
                offer_inner(sublist, walked.start_of(sublist), 0);
        });
    });
}

format::packed_array sample_finder::find(const io::describer& beside) {
    return walk_from(start::offers, beside).value();
}

std::optional<format::packed_array> sample_finder::resume(const lf::bwt_levels& bwt, const plan& layout, u64 strings,
                                                          const io::describer& beside) {
    if (!io::saved_state(bwt.job(), finder_name, nullptr).is_saved()) return std::nullopt;
    return sample_finder(bwt, layout, strings).walk_from(start::checkpoint, beside);
}

std::optional<format::packed_array> sample_finder::walk_from(start where, const io::describer& beside) {
    const lf::geometry& shape = bwt_->shape();
    const u64 count = ceil_div(n_, layout_->stride);
    chosen_.finish();
    bwt_->keep_in_ram(resident(share::scratch_in_walk.of(layout_->walk_bytes), layout_->walker_bytes / 2));
    io::sorter samples(bwt_->space(),
                       {count, bit_width(n_), count, shape.workers, share::sublist_sorter.of(layout_->walk_bytes)});
    lf::per_worker<io::buffer<lf::walker>> arrivals(shape.workers, bwt_->space().memory(),
                                                    lf::max_batch_walkers(shape));
    u64 steps = 0;
    const auto take_arrivals = [&](const lf::block& at, span<lf::walker> walkers) {
        const u64 step_mask = inner_sample_steps_ - 1, last_step = steps - 1;
        lf::walker *kept = walkers.data(), *arrived = arrivals[at.worker].data();
        for (const lf::walker w : walkers) {
            const size_t is_there = (lf::id_of(w) & step_mask) == last_step ? 1 : 0;
            *arrived = *kept = w;
            arrived += is_there;
            kept += 1 - is_there;
        }
        for (const lf::walker* w = arrivals[at.worker].data(); w != arrived; ++w) {
            samples.push(at.worker, lf::id_of(*w) >> lowest_one(inner_sample_steps_), at.rank_of(*w));
        }
        return walkers.first(static_cast<size_t>(kept - walkers.data()));
    };
    std::optional<lf::walk> walk(std::in_place, *bwt_, chosen_);
    io::saved_state state(bwt_->job(), finder_name, [&](io::archive& saved) {
        saved.require(shape.chunk_ranks, shape.stretch_ranks, shape.digit_bits, layout_->stride, inner_sample_steps_);
        saved.numbers(steps);
        beside(saved);
        samples.describe(saved);
        saved.apart_for(io::next_read::at_once);
        walk->describe(saved, {});
    });
    if (where == start::checkpoint && !state.resume()) return std::nullopt;
    for (lf::sweep_handlers handlers; !walk->empty(); ++steps) {
        state.offer();
        if (steps > 0) handlers.visit = take_arrivals;
        walk->step(handlers);
        if (steps % 4 == 3) walk->yield_ram();
        bwt_->job().advance(n_ / 4 / inner_sample_steps_);
    }
    walk.reset();
    bwt_->space().keep_in_ram(layout_->otherwise);
    return to_array(samples, count, bit_width(n_), shape.workers);
}

}  // namespace plcp_em::walk
