// Each rank follows from the one behind it, so a single search would wait for memory at every step. The right section
// is therefore cut into stretches that are searched side by side.
//
// A stretch needs a known rank to start from. A step never reverses the order of two ranks, so when searches from the
// least and from the greatest rank have met, they are on the true one. They meet once the symbols read do not occur
// in the left section. Inside a long repeat they do not, and the stretch behind runs on through the repeat.
#include "bwt/search.hpp"

#include <vector>

namespace plcp_em::bwt {
namespace {

/// Several, so that a long stretch is not left to run alone.
constexpr size_t stretches_per_lane = 4;

/// Positions still to be ranked, and what is known about the suffix at their end.
struct stretch {
    section rest;
    u32 rank = 0;
    bool is_smaller = false;  ///< Than the first suffix of the right section.
};

/// The buffers of one worker.
class searcher {
  public:
    searcher(sort_state& work, const lf_index& index, section left, section right)
        : work_(&work),
          index_(&index),
          left_(left),
          capacity_(std::min(work.sizes.lane_symbols, right.size())),
          symbols_(work.job.memory(), capacity_),
          flags_(work.job.memory(), capacity_ + 1),
          cells_(work.job.memory(), lanes_per_worker * (capacity_ + lane_skew)) {}

    /// Looks for a known rank in `range`, from its end on. Returns a stretch that ends there and has no beginning yet.
    std::optional<stretch> find_start(section range) {
        stretch probe{range, 0, work_->smaller.at(range.end)};
        std::array<search_lane, 2> bounds{{{nullptr, 0}, {nullptr, static_cast<u32>(left_.size())}}};
        for (u64 wanted = work_->sizes.alignment; probe.rest.size() > 0; wanted *= 2) {
            const span<u32> keys = load(probe, std::min({wanted, capacity_, probe.rest.size()}), 0);
            bounds[0].cell = keys.end();
            bounds[1].cell = std::copy(keys.begin(), keys.end(), cells_of(1));
            index_->search(bounds, keys.size());
            if (bounds[0].rank != bounds[1].rank) continue;
            probe.rank = bounds[0].rank;
            return probe;
        }
        return std::nullopt;
    }

    /// Ranks stretches until `take` returns null.
    template <class t_take>
    void run(t_take take, gap_array& gaps) {
        std::array<search_lane, lanes_per_worker> lanes;
        std::array<task, lanes_per_worker> tasks;
        // Gives lane i its next cells, from its own stretch or a new one.
        const auto refill = [&](size_t i) {
            stretch*& todo = tasks[i].todo;
            if (todo == nullptr || todo->rest.size() == 0) {
                if ((todo = take()) == nullptr) return false;
                lanes[i].rank = todo->rank;
            }
            const u64 to_boundary = (todo->rest.end - 1) % work_->sizes.lane_symbols + 1;
            tasks[i].cells = load(*todo, std::min(to_boundary, todo->rest.size()), tasks[i].buffer);
            lanes[i].cell = tasks[i].cells.end();
            return true;
        };
        const auto steps_left = [&](size_t i) { return static_cast<size_t>(lanes[i].cell - tasks[i].cells.begin()); };

        size_t active = 0;
        for (size_t i = 0; i < tasks.size(); ++i) tasks[i].buffer = i;
        while (active < lanes.size() && refill(active)) ++active;
        while (active > 0) {
            size_t steps = capacity_;
            for (size_t i = 0; i < active; ++i) steps = std::min(steps, steps_left(i));
            index_->search({lanes.data(), active}, steps);
            for (size_t i = active; i-- > 0;) {
                if (steps_left(i) > 0) continue;
                store(tasks[i].todo->rest.end, tasks[i].cells, gaps);
                if (refill(i)) continue;
                lanes[i] = lanes[--active];
                tasks[i] = tasks[active];
            }
        }
    }

  private:
    /// Cells between two lanes' buffers, which would otherwise compete for the same sets of the cache.
    static constexpr size_t lane_skew = 48;

    struct task {
        stretch* todo = nullptr;
        size_t buffer = 0;
        span<u32> cells;
    };

    u32* cells_of(size_t buffer) const { return &cells_[buffer * (capacity_ + lane_skew)]; }

    /// Takes the last `count` positions off a stretch, and returns their keys.
    span<u32> load(stretch& from, size_t count, size_t buffer) {
        from.rest.end -= count;
        const bytes symbols = symbols_.first(count), smaller = flags_.first(count + 1);
        work_->text.read(from.rest.end, symbols);
        work_->smaller.read(from.rest.end, smaller.first(count));
        smaller[count] = std::exchange(from.is_smaller, smaller[0] != 0) ? 1 : 0;
        const span<u32> keys(cells_of(buffer), count);
        const lf_index& index = *index_;
        for (size_t i = 0; i < count; ++i) keys[i] = index.key(symbols[i], smaller[i + 1]);
        return keys;
    }

    /// Records the ranks of the suffixes from `first` on.
    void store(u64 first, span<const u32> ranks, gap_array& gaps) {
        gaps.add(ranks);

        const auto pivot_row = static_cast<u32>(work_->notes_of(left_).first_row);
        std::transform(ranks.begin(), ranks.end(), flags_.begin(), [=](u32 rank) { return rank <= pivot_row; });
        work_->smaller.write(first, flags_.first(ranks.size()));

        const sampling sampled = work_->sampled;
        u64 position = first;
        work_->rows.update(sampled.slot(first), sampled.slot(first + ranks.size()), [&](u64 row) {
            position = sampled.next(position);
            return row + ranks[position++ - first];
        });
        work_->job.advance(ranks.size());
    }

    sort_state* work_;
    const lf_index* index_;
    section left_;
    u64 capacity_;
    io::buffer<u8> symbols_, flags_;
    io::buffer<u32> cells_;
};

/// Cuts `right` where ranks can be found, and returns the stretches, the longest first.
std::vector<stretch> find_stretches(sort_state& work, section right, std::vector<searcher>& searchers) {
    const sort_plan& sizes = work.sizes;
    const u64 wanted = sizes.workers * lanes_per_worker * stretches_per_lane;
    const u64 spacing = round_up(std::max(ceil_div(right.size(), wanted), sizes.least_stretch), sizes.alignment);
    const u64 patience = round_up(std::max(spacing / 16, sizes.least_stretch / 2), sizes.alignment);

    std::vector<std::optional<stretch>> starts(ceil_div(right.size(), spacing));
    work.job.parallel_for(sizes.workers, starts.size() - 1, [&](unsigned worker, size_t i) {
        const u64 from = right.begin + (i + 1) * spacing;
        starts[i] = searchers[worker].find_start({from - patience, from});
    });
    const leaf_notes& notes = work.notes_of(right);
    starts.back() = stretch{right, notes.end_rank, !notes.end_is_larger};

    std::vector<stretch> stretches;
    for (const std::optional<stretch>& start : starts) {
        if (!start) continue;
        const u64 begin = stretches.empty() ? right.begin : stretches.back().rest.end;
        stretches.push_back({{begin, start->rest.end}, start->rank, start->is_smaller});
    }
    std::sort(stretches.begin(), stretches.end(),
              [](const stretch& a, const stretch& b) { return a.rest.size() > b.rest.size(); });
    return stretches;
}

}  // namespace

void rank_suffixes(sort_state& work, section left, section right, const lf_index& index, gap_array& gaps) {
    std::vector<searcher> searchers;
    searchers.reserve(work.sizes.workers);
    while (searchers.size() < work.sizes.workers) searchers.emplace_back(work, index, left, right);
    std::vector<stretch> stretches = find_stretches(work, right, searchers);

    std::atomic<size_t> taken{0};
    const auto take = [&]() -> stretch* {
        const size_t i = taken++;
        return i < stretches.size() ? &stretches[i] : nullptr;
    };
    const auto workers = static_cast<unsigned>(std::min(searchers.size(), stretches.size()));
    work.job.parallel(workers, [&](unsigned worker) { searchers[worker].run(take, gaps); });
}

}  // namespace plcp_em::bwt
