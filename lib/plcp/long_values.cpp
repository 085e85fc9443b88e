#include "plcp/long_values.hpp"

#include "io/job.hpp"
#include "plcp/pairs.hpp"

// The text is cut into segments that fit RAM. All workers share one of them, and compare the pairs whose low position
// it holds; the high positions come in order, so the text behind the segment is scanned once for it.

namespace plcp_em::plcp {
namespace {

/// Pairs differ widely in cost, so a worker takes one small bucket of them after another, the largest first.
constexpr unsigned buckets_per_worker = 4;
constexpr u64 least_split_pairs = 4096;

/// Compares buckets of pairs.
class comparer {
  public:
    comparer(walk::workspace& work, const pair_format& format, const text_window& segment, corrections& fixes,
             u64 rounds, u64 pairs, u64 ram_bytes)
        : work_(&work),
          known_(rounds % work.n()),
          format_(&format),
          fixes_(&fixes),
          in_(work.space, pairs, walk::share::sorted_pairs.of(ram_bytes)),
          matcher_(work.job, segment, work.terminator_ranks() > 0 ? zeros::differ : zeros::match,
                   std::min(walk::share::text_matcher.of(ram_bytes), work.layout.max_array_bytes)),
          batch_(work.memory(),
                 std::min<u64>({max_batch_pairs, pairs,
                                walk::share::pair_batch.of(ram_bytes) / (sizeof(position_pair) + sizeof(u64))})),
          lengths_(work.memory(), batch_.size()) {}

    io::read_ahead& ahead() { return matcher_.ahead(); }
    u64 largest() const { return largest_; }

    void compare(unsigned worker, io::bucket bucket) {
        in_.open(std::move(bucket));
        for (span<const io::record> pairs = in_.next(); !pairs.empty(); pairs = in_.next()) {
            matcher_.expect(pairs.size(), [&](size_t i) { return format_->positions(pairs[i]).high; });
            for (size_t at = 0; at < pairs.size(); at += batch_.size()) {
                compare_batch(worker, pairs.subspan(at, std::min(batch_.size(), pairs.size() - at)));
            }
        }
    }

  private:
    static constexpr size_t max_batch_pairs = 2048;

    void compare_batch(unsigned worker, span<const io::record> pairs) {
        for (size_t i = 0; i < pairs.size(); ++i) batch_[i] = format_->positions(pairs[i]);
        matcher_.match(batch_.first(pairs.size()), lengths_.all());
        for (size_t i = 0; i < pairs.size(); ++i) {
            const u64 own = format_->own(pairs[i]);
            fixes_->set_value(worker, own - known_ + (own < known_ ? work_->n() : 0), known_ + lengths_[i]);
            largest_ = std::max(largest_, known_ + lengths_[i]);
        }
        work_->job.advance(pairs.size());
    }

    walk::workspace* work_;
    u64 known_;
    const pair_format* format_;
    corrections* fixes_;
    io::sorted_reader in_;
    text_matcher matcher_;
    io::buffer<position_pair> batch_;
    io::buffer<u64> lengths_;
    u64 largest_ = 0;
};

/// Returns the largest value.
u64 compare(walk::workspace& work, io::sorter& pairs, const pair_format& format, const format::packed_array& text,
            u64 rounds, corrections& fixes) {
    work.job.begin_phase("compare", pairs.size());
    const unsigned workers = work.shape().workers;
    text_window segment(work.memory(), text, format.segment_symbols());
    const u64 free_bytes = work.memory().free_bytes();
    io::bucket_queue buckets(pairs, {}, walk::share::pair_buckets.of(free_bytes));
    lf::per_worker<comparer> comparers(workers, work, format, segment, fixes, rounds, buckets.largest_count(),
                                       walk::share::comparers.of(free_bytes) / workers);

    const u64 fair_pairs = std::max(
        pairs.size() / ceil_div(work.n(), format.segment_symbols()) / workers / buckets_per_worker, least_split_pairs);
    const auto parts = [&](const io::bucket& next) {
        const u64 segments = u64{1} << (std::max(next.key_bits, format.high_bits()) - format.high_bits());
        return segments * (workers > 1 && next.count > 4 * fair_pairs ? next.count / fair_pairs : 1);
    };
    u64 compared_end = 0, largest = 0;  // a later run pairs up again, and leaves out the segments before
    io::saved_state state(work.job, "plcp/compared", [&](io::archive& saved) {
        saved.require(rounds, format.segment_symbols());
        saved.numbers(compared_end, largest);
        fixes.records().describe(saved);
    });
    state.resume();
    for (std::optional<io::bucket> next = buckets.next(parts); next;) {
        const u64 first = format.segment_of(next->first_key);
        std::vector<io::bucket> own;
        for (; next && format.segment_of(next->first_key) == first; next = buckets.next(parts))
            own.push_back(*std::move(next));
        if (first < compared_end) continue;
        state.offer();
        std::stable_sort(own.begin(), own.end(),
                         [](const io::bucket& a, const io::bucket& b) { return a.count > b.count; });
        segment.load_together(work.job, workers, first,
                              [&](unsigned worker) -> io::read_ahead& { return comparers[worker].ahead(); });
        work.job.parallel_for(workers, own.size(),
                              [&](unsigned worker, size_t i) { comparers[worker].compare(worker, std::move(own[i])); });
        for (const comparer& each : comparers) largest = std::max(largest, each.largest());
        compared_end = first + 1;
    }
    state.offer_end();
    return largest;
}

/// Segments of equal length, as few as `segment_bytes` allows.
u64 segment_symbols(const walk::workspace& work, u64 segment_bytes, unsigned width) {
    const u64 most = std::max(8 * std::min(segment_bytes, work.layout.max_array_bytes) / width,
                              walk::least_segment_symbols(work.n()));
    return ceil_div(work.n(), ceil_div(work.n(), most));
}

}  // namespace

corrections find_corrections(walk::workspace& work, rank_gains& by_rank,
                             const std::optional<format::packed_array>& text, u64 position_of_rank_0) {
    work.job.begin_phase("pair up", work.n());
    const pair_format format(work.n(), segment_symbols(work, work.layout.segment_bytes, text ? text->width : 8));
    if (by_rank.missing > 0) work.space.keep_in_ram(work.layout.during_comparisons);
    corrections fixes(work, by_rank.missing, work.layout.correction_bytes);
    if (io::sorter pairs = pair_up(work, by_rank, format, fixes); pairs.size() > 0) {
        by_rank.max_lcp = std::max(by_rank.max_lcp, compare(work, pairs, format, *text, by_rank.rounds, fixes));
    }
    fixes.set_value(0, position_of_rank_0, 0);
    fixes.records().finish();
    return fixes;
}

}  // namespace plcp_em::plcp
