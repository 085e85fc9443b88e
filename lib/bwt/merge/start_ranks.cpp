// A step never reverses the order of two ranks. So searches from the least and from the greatest rank, begun a little
// behind a position, bound its rank, and they meet once the symbols read do not occur in the left section. Inside a
// repeat they do not meet, and the rows between them are searched by comparing suffixes in the text.
#include "bwt/merge/start_ranks.hpp"

#include "bwt/merge/sa_samples.hpp"
#include "bwt/merge/suffix_comparer.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// A rank is at least `low` and at most `high`.
struct bounds {
    u64 low = 0, high = 0;
};

class prober {
  public:
    prober(const sort_state& work, section left, const lf_index& index)
        : work_(&work),
          index_(&index),
          rows_(left.size()),
          reach_(std::min(work.sizes.tile.sa_sample_distance, longest_reach)),
          head_size_(std::min(head_.size(), work.text.size - left.end)) {
        work.text.read(left.end, {head_.data(), head_size_});
    }

    section text_for(u64 position) const { return {position, std::min(position + reach_, work_->text.size)}; }

    /// `failures` counts the long probes that have failed in a row. After a few, the section is taken for a repeat.
    bounds probe(u64 position, io::read_ahead& ahead, unsigned& failures) const {
        if (position == work_->text.size) return {};
        std::array<u8, longest_reach> buffer{};
        const bytes text(buffer.data(), text_for(position).size());
        work_->text.read(position, text, &ahead);
        const bounds quick = search(text.first(std::min(text.size(), short_reach)));
        if (quick.low == quick.high || text.size() <= short_reach || failures >= 2) return quick;
        const bounds close = search(text);
        failures = close.low < close.high ? failures + 1 : 0;
        return close;
    }

  private:
    static constexpr u64 short_reach = 32, longest_reach = 256;

    bounds search(const_bytes text) const {
        bounds rank{0, rows_};
        for (size_t end = text.size(); end > 0; --end) {
            // Where the text at hand does not tell the string's side, each bound takes the side that keeps it safe.
            const int order = std::memcmp(text.data() + end, head_.data(), std::min(text.size() - end, head_size_));
            rank = {index_->step(rank.low, text[end - 1], order <= 0 ? side::smaller : side::larger),
                    index_->step(rank.high, text[end - 1], order < 0 ? side::smaller : side::larger)};
        }
        return rank;
    }

    const sort_state* work_;
    const lf_index* index_;
    u64 rows_, reach_;
    std::array<u8, 32> head_{};  // of the suffix behind the left section
    size_t head_size_;
};

u64 bisect(u64 position, bounds rank, const sa_samples& samples, suffix_comparer& comparer) {
    u64 common_below = 0, common_above = 0;
    const auto narrow = [&](u64 row, u64 earlier) {
        const auto [is_below, common] = comparer.compare(earlier, position, std::min(common_below, common_above));
        (is_below ? common_below : common_above) = common;
        rank = is_below ? bounds{row + 1, rank.high} : bounds{rank.low, row};
    };
    // Among copies, and within a run, the rank tends to lie beside the last of them, which is also the quickest to
    // compare.
    const u64 lowest = samples.position_of(rank.low),
              highest = rank.high - 1 == rank.low ? lowest : samples.position_of(rank.high - 1);
    narrow(lowest >= highest ? rank.low : rank.high - 1, std::max(lowest, highest));
    while (rank.low < rank.high) {
        const u64 row = (rank.low + rank.high) / 2;
        narrow(row, samples.position_of(row));
    }
    return rank.low;
}

}  // namespace

std::vector<u64> start_ranks(const sort_state& work, const section_stack& sorted, const lf_index& index,
                             const std::vector<u64>& positions, bytes spare) {
    const prober probes(work, sorted.back(), index);
    std::vector<bounds> found(positions.size());
    const auto announce = [&](section portion, io::read_ahead& ahead) {
        for (u64 i = portion.begin; i < portion.end; ++i) work.text.announce(probes.text_for(positions[i]), ahead);
    };
    work.for_each_range({0, positions.size()}, lanes_per_worker / 2, announce, [&](io::read_ahead& ahead) {
        return [&](section portion) {
            unsigned failures = 0;
            for (u64 i = portion.begin; i < portion.end; ++i) found[i] = probes.probe(positions[i], ahead, failures);
        };
    });

    std::vector<u64> ranks, open;
    for (const bounds& rank : found) {
        if (rank.low < rank.high) open.push_back(ranks.size());
        ranks.push_back(rank.low);
    }
    if (open.empty()) return ranks;
    const sa_samples samples(work, sorted.back(), index, spare);
    buffer_cutter buffers(work.merge_buffers.all());
    // A worker goes from right to left, so that only its first start may read far past the next one.
    const auto workers = static_cast<unsigned>(std::min<u64>(work.sizes.workers, open.size()));
    work.job.parallel(workers, [&](unsigned worker) {
        suffix_comparer comparer(work, sorted, index, buffers);
        const size_t first = open.size() * worker / workers, end = open.size() * (worker + 1) / workers;
        for (size_t i = end; i-- > first;) {
            const size_t start = open[i], next = start + 1;
            if (i + 1 < end) comparer.pass_start(positions[next], ranks[next]);
            ranks[start] = bisect(positions[start], found[start], samples, comparer);
        }
    });
    return ranks;
}

}  // namespace plcp_em::bwt
