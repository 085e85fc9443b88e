// What the steps of the BWT builder share.
//
// A *section* is a range of text positions, and stands for the suffixes that start there; they run on to the end of the
// text. A suffix's *row* is its rank within a section. The text is cut into *leaves*, which are sorted one by one and
// then merged, neighbour with neighbour, until one section is left.
#pragma once

#include "bwt/sampling.hpp"
#include "bwt/sort_plan.hpp"
#include "bwt/text.hpp"
#include "bwt/work_files.hpp"

namespace plcp_em::bwt {

struct section {
    u64 begin = 0, end = 0;
    u64 size() const { return end - begin; }
};

/// What is known about the suffix at which a leaf starts.
struct leaf_notes {
    /// Its row in the largest section so far that starts with it.
    u64 first_row = 0;
    /// For the one merge whose right section starts here. Of the suffix just behind that section: how many suffixes of
    /// the left section are smaller, and whether it is larger than the first suffix of the right section. Both stay 0
    /// for the empty suffix.
    u32 end_rank = 0;
    bool end_is_larger = false;
};

struct sort_state {
    sort_state(io::job& owner, const text_view& view, const byte_set& symbols, const sampling& samples,
               const sort_tuning& overrides)
        : job(owner),
          text(view),
          alphabet(symbols),
          sampled(samples),
          sizes(make_sort_plan(owner, {view.size, size_of(symbols), samples.per_32()}, overrides)),
          leaves(owner.memory(), ceil_div(view.size, sizes.leaf_symbols)),
          bwt(owner, view.size, sizes.window_symbols),
          rows(owner),
          smaller(owner, view.size) {}

    /// The leaves from `first` up to `end`.
    section section_of(u64 first, u64 end) const {
        return {first * sizes.leaf_symbols, std::min(end * sizes.leaf_symbols, text.size)};
    }
    leaf_notes& notes_of(section starting) const { return leaves[starting.begin / sizes.leaf_symbols]; }

    /// Cuts `whole` into windows, and calls `work(window)` for each, on all workers.
    template <class t_work>
    void for_each_window(section whole, t_work work) const {
        job.parallel_for(sizes.workers, ceil_div(whole.size(), sizes.window_symbols), [&](unsigned, size_t i) {
            const u64 begin = whole.begin + i * sizes.window_symbols;
            work(section{begin, std::min(begin + sizes.window_symbols, whole.end)});
        });
    }

    io::job& job;
    const text_view text;
    const byte_set alphabet;
    const sampling sampled;
    const sort_plan sizes;
    io::buffer<leaf_notes> leaves;

    /// At the positions of each sorted section, by row: the symbol before each suffix.
    symbol_file bwt;
    /// The row of each sampled suffix in its section.
    rank_file rows;
    /// Whether each suffix is smaller than a pivot: the suffix just behind its section until the section is sorted, and
    /// the section's first suffix from then on.
    flag_file smaller;
};

}  // namespace plcp_em::bwt
