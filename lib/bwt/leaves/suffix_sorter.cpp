// The suffixes that start with one symbol are a *bucket*, in which type L comes before type S. A scan upwards meets
// each suffix before the one of type L that precedes it in the text, and puts that in the next free row of its bucket.
// A scan downwards then does the same for type S.
#include "bwt/leaves/suffix_sorter.hpp"

#include <algorithm>
#include <numeric>

#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// A batch is first filtered without a branch, while the text that it needs is on the way to the cache.
constexpr size_t induced_at_once = 256;

template <class t_symbol>
symbol_counts count_symbols(span<const t_symbol> text) {
    std::array<symbol_counts, 4> parts{};  // so that a run does not wait for one counter
    size_t i = 0;
    for (; i + 4 <= text.size(); i += 4) {
        for (size_t k = 0; k < 4; ++k) ++parts[k][text[i + k]];
    }
    for (; i < text.size(); ++i) ++parts[0][text[i]];
    for (size_t symbol = 0; symbol < leaf_alphabet; ++symbol)
        parts[0][symbol] += parts[1][symbol] + parts[2][symbol] + parts[3][symbol];
    return parts[0];
}

template <class t_symbol>
class inducer {
  public:
    inducer(span<const t_symbol> padded, const symbol_counts& counts, span<u32> rows)
        : before_(padded.data()), rows_(rows) {
        std::partial_sum(counts.begin(), counts.end(), starts_.begin() + 1);
    }

    /// Moves the sorted LMS positions, which are the first rows, to the ends of their buckets.
    void place(span<u32> lms) {
        for (u32& suffix : lms) {
            ++lms_counts_[before_[suffix + 1]];
            suffix = suffix_entry::make(suffix, before_[suffix]);
        }
        const u32* end = lms.end();
        for (size_t symbol = leaf_alphabet; symbol-- > 0; end -= lms_counts_[symbol]) {
            const u32 count = lms_counts_[symbol];
            std::memmove(rows_.data() + starts_[symbol + 1] - count, end - count, count * sizeof(u32));
        }
    }

    void induce_type_l() {
        std::copy_n(starts_.begin(), leaf_alphabet, next_.begin());
        const auto size = static_cast<u32>(rows_.size());
        rows_[next_[before_[size]]++] = suffix_entry::make(size - 1, before_[size - 1]);  // from the empty suffix
        for (u32 symbol = 0; symbol < leaf_alphabet; ++symbol) {
            const auto is_type_l = [symbol](u32 before) { return before >= symbol; };
            for (u32 row = starts_[symbol]; row < next_[symbol];) row = scan<1>(row, next_[symbol], is_type_l);
            const u32 end = starts_[symbol + 1];
            for (u32 row = end - lms_counts_[symbol]; row < end;) row = scan<1>(row, end, is_type_l);
        }
    }

    void induce_type_s() {
        std::copy_n(starts_.begin() + 1, leaf_alphabet, next_.begin());
        for (u32 symbol = leaf_alphabet; symbol-- > 0;) {
            u32 row = starts_[symbol + 1];
            while (row > next_[symbol])
                row = scan<-1>(row, next_[symbol], [symbol](u32 before) { return before <= symbol; });
            while (row > starts_[symbol])
                row = scan<-1>(row, starts_[symbol], [symbol](u32 before) { return before < symbol; });
        }
    }

  private:
    /// Goes through a batch of rows from the border `from` towards `limit`, and returns the border that it has reached.
    template <int t_step, class t_is_wanted>
    u32 scan(u32 from, u32 limit, t_is_wanted is_wanted) {
        const size_t count = std::min<size_t>(t_step > 0 ? limit - from : from - limit, induced_at_once);
        const t_symbol* const before = before_;
        u32* const rows = rows_.data();
        std::array<u32, induced_at_once> wanted;
        size_t filled = 0;
        for (size_t i = 0; i < count; ++i) {
            const u32 entry = wanted[filled] = rows[t_step > 0 ? from + i : from - 1 - i];
            __builtin_prefetch(before + suffix_entry::position(entry));
            filled +=
                (is_wanted(suffix_entry::before(entry)) ? 1U : 0U) & (suffix_entry::position(entry) > 0 ? 1U : 0U);
        }
        for (size_t i = 0; i < filled; ++i) {
            const u32 position = suffix_entry::position(wanted[i]) - 1;
            u32& next = next_[suffix_entry::before(wanted[i])];
            rows[t_step > 0 ? next++ : --next] = suffix_entry::make(position, before[position]);
        }
        return static_cast<u32>(t_step > 0 ? from + count : from - count);
    }

    const t_symbol* before_;  // by position
    span<u32> rows_;
    std::array<u32, leaf_alphabet + 1> starts_{};  // of the buckets
    symbol_counts lms_counts_{}, next_{};
};

}  // namespace

suffix_sorter::suffix_sorter(io::job& job, size_t most_symbols)
    : job_(&job), memory_(job.memory(), lms_sorter::memory_words(most_symbols)), lms_(job, most_symbols) {}

template <class t_symbol>
span<const u32> suffix_sorter::sort(span<const t_symbol> padded) {
    const span<const t_symbol> text = padded.subspan(1);
    const symbol_counts counts = count_symbols(text);
    const span<u32> lms = lms_.sort(text, counts, memory_.all()), rows(lms.data(), text.size());
    inducer<t_symbol> buckets(padded, counts, rows);
    buckets.place(lms);
    buckets.induce_type_l();
    job_->poll();
    buckets.induce_type_s();
    return rows;
}

template span<const u32> suffix_sorter::sort(span<const u8>);
template span<const u32> suffix_sorter::sort(span<const u16>);

}  // namespace plcp_em::bwt
