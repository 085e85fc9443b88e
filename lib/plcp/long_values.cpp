#include "plcp/long_values.hpp"

#include "plcp/rank_gains.hpp"
#include "plcp/scratch_array.hpp"
#include "plcp/text_matcher.hpp"

namespace plcp_em::plcp {
namespace {

constexpr size_t batch_pairs = 2048;
constexpr unsigned ranges_per_worker = 8;

/// The positions of ranks r and r - 1, each advanced by the symbols that the rounds have shown to be equal.
/// As a record, it sorts in the order that `text_matcher` wants.
class pair_format {
  public:
    pair_format(u64 n, u64 segment_symbols) : n_(n), segment_symbols_(segment_symbols), high_bits_(bit_width(n - 1)) {}

    u64 key_end() const { return ((n_ - 1) / segment_symbols_ << high_bits_) + n_; }
    unsigned value_bits() const { return bit_width(std::min(segment_symbols_, n_) - 1) + 1; }

    io::record pack(u64 own, u64 before) const {
        const u64 low = std::min(own, before), high = std::max(own, before);
        return {low / segment_symbols_ << high_bits_ | high, 2 * (low % segment_symbols_) + (own == high ? 1 : 0)};
    }
    position_pair positions(io::record pair) const {
        return {(pair.key >> high_bits_) * segment_symbols_ + pair.value / 2, pair.key & low_mask(high_bits_)};
    }
    /// The position of rank r.
    u64 own(io::record pair) const { return pair.value % 2 == 1 ? positions(pair).high : positions(pair).low; }

  private:
    u64 n_, segment_symbols_;
    unsigned high_bits_;
};

class corrector {
  public:
    corrector(workspace& work, u64 notes, unsigned text_width)
        : work_(&work),
          n_(work.n()),
          known_(work.job.facts().rounds % n_),
          workers_(work.shape().workers),
          worker_bytes_(work.memory().free_bytes() / workers_),
          // The lower bound keeps the keys within a word for any n.
          segment_symbols_(
              std::max(8 * std::min(worker_bytes_ / 2, work.layout.max_array_bytes) / text_width, (n_ >> 22) + 1)),
          format_(n_, segment_symbols_),
          corrections_(make_sorter(work.space, 2 * n_, bit_width(n_), notes / 2, workers_)) {}

    /// Goes through the notes in rank order, where a missing rank follows the rank before it.
    io::sorter make_pairs(io::sorter& notes) {
        io::sorter pairs = make_sorter(work_->space, format_.key_end(), format_.value_bits(), notes.size(), workers_);
        const auto add_pair = [&](unsigned worker, u64 own, u64 before) {
            const io::record pair = format_.pack(wrap(own + known_), wrap(before + known_));
            pairs.push(worker, pair.key, pair.value);
        };
        // A worker's first note may need the last note of the worker before.
        std::vector<std::optional<u64>> first_missing(workers_), last(workers_);
        io::drain(notes, workers_, workers_ * worker_bytes_ / 2, [&](unsigned worker, io::sorted_reader& in) {
            std::optional<u64> before;
            in.for_each([&](io::record note) {
                if (note.key == excess_key(note.key / 2))
                    return correct(worker, wrap(*before + 1), correction::excess, note.value);
                const u64 position = note.value / 2;
                if (note.value % 2 == 1 && before) add_pair(worker, position, *before);
                if (note.value % 2 == 1 && !before) first_missing[worker] = position;
                before = position;
            });
            last[worker] = before;
        });
        for (unsigned worker = 1; worker < workers_; ++worker) {
            if (first_missing[worker]) add_pair(0, *first_missing[worker], *last[worker - 1]);
            if (!last[worker]) last[worker] = last[worker - 1];
        }
        pairs.finish();
        return pairs;
    }

    void compare(io::sorter& pairs, const format::packed_array& text) {
        work_->job.begin_phase("compare", pairs.size());
        // Pairs differ widely in cost, so a worker takes one small range of them after another.
        const std::vector<io::key_range> ranges =
            pairs.balanced_ranges(workers_ == 1 ? 1 : ranges_per_worker * workers_);
        const u64 window_bytes = std::min({worker_bytes_ / 16, 256 * kib, work_->layout.max_array_bytes});
        lf::per_worker<text_matcher> matchers(workers_, work_->memory(), text, segment_symbols_, window_bytes);
        std::vector<u64> largest(ranges.size());
        work_->job.parallel_for(workers_, ranges.size(), [&](unsigned worker, size_t i) {
            io::sorted_reader in(pairs, ranges[i], worker_bytes_ / 5);
            largest[i] = compare_range(worker, in, matchers[worker]);
        });
        work_->job.facts().max_lcp = *std::max_element(largest.begin(), largest.end());
    }

    io::sorter finish(u64 position_of_rank_0) {
        correct(0, position_of_rank_0, correction::absolute, 0);
        corrections_.finish();
        return std::move(corrections_);
    }

  private:
    u64 wrap(u64 position) const { return position >= n_ ? position - n_ : position; }

    void correct(unsigned worker, u64 position, correction::kind what, u64 value) {
        corrections_.push(worker, correction::key(position, what, n_), value);
    }

    /// Returns the largest value.
    u64 compare_range(unsigned worker, io::sorted_reader& in, text_matcher& matcher) {
        const io::buffer<position_pair> batch(work_->memory(), std::min<u64>({batch_pairs, n_, worker_bytes_ / 1024}));
        const io::buffer<u64> lengths(work_->memory(), batch.size());
        u64 largest = 0;
        for (span<const io::record> pairs = in.next(); !pairs.empty();) {
            const size_t count = std::min(pairs.size(), batch.size());
            for (size_t i = 0; i < count; ++i) batch[i] = format_.positions(pairs[i]);
            matcher.match(batch.first(count), lengths.all());
            for (size_t i = 0; i < count; ++i) {
                correct(worker, wrap(format_.own(pairs[i]) + n_ - known_), correction::absolute, known_ + lengths[i]);
                largest = std::max(largest, known_ + lengths[i]);
            }
            work_->job.advance(count);
            pairs = count == pairs.size() ? in.next() : pairs.subspan(count);
        }
        return largest;
    }

    workspace* work_;
    u64 n_, known_;
    unsigned workers_;
    u64 worker_bytes_, segment_symbols_;
    pair_format format_;
    io::sorter corrections_;
};

}  // namespace

io::sorter find_corrections(workspace& work, io::sorter& notes, const std::optional<format::packed_array>& text,
                            u64 position_of_rank_0) {
    work.job.begin_phase("pair up", 0);
    corrector finder(work, notes.size(), text ? text->width : 8);
    if (io::sorter pairs = finder.make_pairs(notes); pairs.size() > 0) finder.compare(pairs, *text);
    return finder.finish(position_of_rank_0);
}

}  // namespace plcp_em::plcp
