#include "walk/to_rank/rank_order.hpp"

#include "io/job.hpp"
#include "walk/to_rank/slice_walk.hpp"

namespace plcp_em::walk {
namespace {

/// A sample's value is its position, except that the last walker's id may give one that is too large.
block_handlers sample_handlers(const rank_order_request& request, walk_grid grid) {
    block_handlers handlers;
    handlers.deliver = [&request, grid](size_t, const lf::block& at, span<const u64> values) {
        const u64 first_of_last = (grid.walkers() - 1) * grid.stride + 1,
                  overshoot = grid.stride - grid.steps_of_last();
        for (const u64 sample : values) {
            const u64 position = sample >> 16;
            request.on_sample(at.first_rank + static_cast<u16>(sample),
                              position < first_of_last ? position : (position - overshoot) % grid.n);
        }
    };
    return handlers;
}

}  // namespace

void stream_rank_order(workspace& work, rank_order_request request) {
    const size_t chunks = work.shape().chunks();
    const block_handlers samples = sample_handlers(request, grid_of(work));
    slice rest{{request.on_sample ? 0 : chunks, chunks}, {request.plcp ? 0 : chunks, chunks}};
    do {
        slice_drops dropped = walk_slice(work, request, rest);
        request.text = text_state::checked;
        request.proved_bits = 0;
        rest.samples.first = dropped.served.samples.end;
        rest.values.first = dropped.served.values.end;
        if (rest.empty() && request.later == further_walks::none) {
            work.levels.reset();
            work.samples.reset();
        }
        if (request.on_proved) std::exchange(request.on_proved, nullptr)();
        if (rest.empty()) request.plcp.reset();

        work.job.begin_phase("merge", dropped.served.ranks(work.shape()));
        if (dropped.samples) dropped.samples->merge(dropped.served.samples, samples);
        if (dropped.values) dropped.values->merge(dropped.served.values, request.values);
    } while (!rest.empty());
}

}  // namespace plcp_em::walk
