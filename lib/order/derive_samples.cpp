#include "order/derive_samples.hpp"

#include "lf/walk.hpp"
#include "order/legs.hpp"

// 1. One walk cuts LF into legs, and leaves a crumb every 16 steps.
// 2. Ranking the list of legs gives the position of every crumb.
// 3. Each multiple of 32 is then six steps from a crumb on average, and never more than 15.

namespace plcp_em::order {
namespace {

/// The crumbs whose steps pass a multiple: their positions, keyed by rank. `distances` are the legs' from `origin`.
io::sorter choose_crumbs(const lf::bwt_levels& bwt, legs& walked, const format::packed_array& distances,
                         known_suffix origin) {
    const u64 n = bwt.shape().n;
    io::sorter chosen = make_sorter(bwt.space(), n, bit_width(n), n / least_stride, bwt.shape().workers);
    const u64 ram_bytes = bwt.space().memory().free_bytes() / 2;
    io::drain(walked.crumbs, bwt.shape().workers, ram_bytes, [&](unsigned worker, io::sorted_reader& in) {
        array_cursor distance_of(bwt.job(), distances), link_of(bwt.job(), walked.list.links);
        in.for_each([&](io::record crumb) {
            const u64 rank = walked.crumb_format.node(crumb.value);
            const u64 steps = crumb_steps * walked.crumb_format.length(crumb.value);
            const u64 reach = std::min(walked.list.format.length(link_of.at(crumb.key)) - steps, crumb_steps);
            const u64 distance = distance_of.at(crumb.key) + steps;
            const u64 position = origin.position - distance + (distance > origin.position ? n : 0);
            if (position % least_stride < reach) chosen.push(worker, rank, position);
            // Position 0 is also position n, from which a circular string's walker goes on.
            if (position == 0 && n % least_stride != 0 && n % least_stride < reach) chosen.push(worker, rank, n);
        });
    });
    chosen.finish();
    return chosen;
}

format::packed_array step_to_multiples(const lf::bwt_levels& bwt, io::sorter& crumbs) {
    const u64 n = bwt.shape().n, count = ceil_div(n, least_stride);
    io::sorter samples = make_sorter(bwt.space(), count, bit_width(n), count, bwt.shape().workers);
    lf::per_worker<io::buffer<lf::walker>> arrivals(bwt.shape().workers, bwt.space().memory(),
                                                    lf::max_batch_walkers(bwt.shape()));
    u64 steps = 0;
    lf::sweep_handlers handlers;
    handlers.visit = [&](const lf::block& at, span<lf::walker> walkers) {
        lf::walker *kept = walkers.data(), *arrived = arrivals[at.worker].data();
        for (const lf::walker w : walkers) {
            const size_t is_there = lf::id_of(w) % least_stride == steps ? 1 : 0;
            *arrived = *kept = w;
            arrived += is_there;
            kept += 1 - is_there;
        }
        for (const lf::walker* w = arrivals[at.worker].data(); w != arrived; ++w) {
            samples.push(at.worker, lf::id_of(*w) / least_stride, at.rank_of(*w));
        }
        return walkers.first(static_cast<size_t>(kept - walkers.data()));
    };
    for (lf::walk walk(bwt, crumbs); !walk.empty(); ++steps) {
        walk.step(handlers);
        bwt.job().advance(n / 4 / crumb_steps);
    }
    return to_array(samples, count, bit_width(n), bwt.shape().workers);
}

}  // namespace

std::optional<format::packed_array> derive_samples(const lf::bwt_levels& bwt, const plan& layout, known_suffix origin) {
    bwt.job().begin_phase("derive samples", bwt.shape().n + bwt.shape().n / 4);
    std::optional<legs> walked = walk_legs(bwt, layout, origin.rank);
    std::optional<format::packed_array> distances = rank_list(bwt.space(), layout, walked->list);
    if (!distances) return std::nullopt;
    io::sorter crumbs = choose_crumbs(bwt, *walked, *distances, origin);
    walked.reset();
    distances.reset();
    bwt.keep_in_ram(resident(layout.walk_bytes / 8 * 7, layout.walker_bytes / 2));
    format::packed_array samples = step_to_multiples(bwt, crumbs);
    bwt.space().keep_in_ram(layout.otherwise);
    return samples;
}

}  // namespace plcp_em::order
