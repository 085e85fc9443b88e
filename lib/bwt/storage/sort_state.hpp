// What the steps of the BWT builder share.
#pragma once

#include <deque>

#include "bwt/storage/page_file.hpp"
#include "bwt/storage/sort_plan.hpp"
#include "bwt/storage/text.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {

struct sort_state {
    sort_state(io::job& owner, const text_view& view, const byte_set& symbols, const sampling& samples,
               const sort_plan& plan)
        : job(owner),
          text(view),
          alphabet(symbols),
          sampled(samples),
          sizes(plan),
          leaves(owner.memory(), ceil_div(view.size, sizes.leaf_symbols)),
          bwt(owner, view.size, sizes.page_symbols),
          tiles(owner, sizes.tile),
          carries(owner) {}

    /// The leaves from `first` up to `end`.
    section section_of(u64 first, u64 end) const {
        return {first * sizes.leaf_symbols, std::min(end * sizes.leaf_symbols, text.size)};
    }
    section_ends& ends_of(section sorted) const { return leaves[sorted.begin / sizes.leaf_symbols]; }

    /// Cuts `whole` at the multiples of `step`, and shares the portions among the workers. Each has a `read_ahead`,
    /// calls `make_work(ahead)` once, and calls what that returns with each of its portions. Unless the page cache
    /// holds the job, it calls `announce(portion, ahead)` some portions early.
    template <class t_announce, class t_make_work>
    void for_each_range(section whole, u64 step, t_announce announce, t_make_work make_work) const {
        const u64 start = whole.begin - whole.begin % step, count = ceil_div(whole.end - start, step);
        std::atomic<u64> next{0};
        job.parallel(static_cast<unsigned>(std::clamp<u64>(count, 1, sizes.workers)), [&](unsigned) {
            io::read_ahead ahead(job);
            auto work = make_work(ahead);
            const u64 early = std::min({3 * job.request_bytes() / step, count / 4 / sizes.workers, most_early_ranges});
            for (std::deque<section> taken;; taken.pop_front()) {
                for (u64 i = 0; taken.size() <= (ahead.is_idle() ? 0 : early) && (i = next++) < count;) {
                    taken.push_back(
                        {std::max(start + i * step, whole.begin), std::min(start + (i + 1) * step, whole.end)});
                    if (!ahead.is_idle()) announce(taken.back(), ahead);
                }
                if (taken.empty()) return;
                work(taken.front());
            }
        });
    }
    static constexpr u64 most_early_ranges = 8;

    io::job& job;
    const text_view text;
    const byte_set alphabet;
    const sampling sampled;
    const sort_plan sizes;
    /// For each leaf, of the largest sorted section that begins with it.
    io::buffer<section_ends> leaves;
    io::buffer<u8> merge_buffers;  ///< For a `buffer_cutter`. Empty unless merges are running.

    page_file bwt;
    tile_file tiles;
    io::disk_file carries;  ///< Of the running merge's `gap_counters`.
};

}  // namespace plcp_em::bwt
