// Induced sorting (Nong, Zhang and Chan 2009). The LMS suffixes stand in their S parts, and all other rows are empty.
// A scan upwards meets each suffix before the one of type L that precedes it in the text, and puts that in the next
// free row of its bucket. A scan downwards then does the same for type S.
#pragma once

#include "bwt/leaves/buckets.hpp"

namespace plcp_em::bwt {

/// What the scans leave in the rows.
enum class induced {
    lms_suffixes,  ///< Their positions. No other row holds a number from 1 up to `s_before`.
    positions,     ///< Some with `s_before`.
    bwt,           ///< The symbol before each suffix, but for the first.
};

/// The rows that a scan takes at a time. It first picks those that lead to a suffix, without a branch. Then it knows
/// which symbols and counters it will need, and asks for them early.
constexpr size_t most_induced_at_once = 1024;

/// For a caller that needs to hear of no suffix.
struct no_listener {
    void place(size_t /*position*/, size_t /*row*/) const {}
    void end_batch() const {}
};

template <induced t_result, class t_symbol, class t_row, class t_buckets, class t_listener>
class inducer {
  public:
    /// The symbol before `text` is read, and may be any. `listener` is told the row of every suffix.
    inducer(io::job& job, span<const t_symbol> text, span<t_row> rows, t_buckets& buckets, t_listener& listener)
        : job_(&job), text_(text.data()), rows_(rows), buckets_(&buckets), listener_(&listener) {}

    void run() {
        t_row* const counters = buckets_->start_l_parts(mark);
        t_row empty_suffix = 0;
        put<upwards>(rows_.size() - 1, text_, rows_.data(), counters, *listener_, empty_suffix);
        scan<upwards>(counters);
        scan<downwards>(buckets_->start_s_parts(0));
    }

  private:
    enum direction { upwards, downwards };
    static constexpr t_row mark = s_before<t_row>;
    static constexpr size_t least_batch = 8, single_rows = 32;
    /// From a row to the position that it leads to, which is below `mark` - 1 if there is one.
    template <direction t_way>
    static constexpr t_row to_previous = t_way == upwards ? 1 : mark + 1;

    /// Returns its row. `from` is that of the suffix behind it.
    template <direction t_way>
    [[gnu::always_inline]] static size_t put(size_t position, const t_symbol* text, t_row* rows, t_row* counters,
                                             t_listener& listener, t_row& from) {
        const t_symbol symbol = text[position], before = *(text + position - 1);
        if (t_result == induced::bwt) from = symbol;
        if (t_result == induced::lms_suffixes && t_way == upwards) from = 0;
        const t_row counter = counters[symbol], row = t_way == upwards ? counter ^ mark : counter;
        counters[symbol] = t_way == upwards ? counter + 1 : counter - 1;
        const t_row is_s = (t_way == upwards ? before < symbol : before <= symbol) ? 1 : 0;
        const t_row entry = static_cast<t_row>(position) | is_s * mark;
        // No scan will come back to an LMS suffix.
        rows[row] = t_result == induced::bwt && t_way == downwards ? before ^ ((before ^ entry) & -is_s) : entry;
        listener.place(position, row);
        return row;
    }

    template <direction t_way>
    void scan(t_row* counters) {
        for (size_t done = 0, polled = 0, size = 0; done < rows_.size();) {
            const size_t rest = rows_.size() - done;
            const bool is_in_run = size < least_batch;
            const size_t taken = is_in_run ? take_singly<t_way>(done, std::min(single_rows, rest), counters)
                                           : take_batch<t_way>(done, std::min(size, rest), counters);
            size = std::min(2 * taken, most_induced_at_once);
            listener_->end_batch();
            if ((done += taken) - polled < turns_per_poll) continue;
            job_->poll();
            polled = done;
        }
    }

    /// In a run of one symbol each row fills the next, so batches would be too short to pay.
    template <direction t_way>
    [[gnu::noinline]] size_t take_singly(size_t done, size_t size, t_row* counters) {
        const t_symbol* const text = text_;
        t_row* const rows = rows_.data();
        t_listener listener = *listener_;
        for (size_t i = done, last = rows_.size() - 1; i < done + size; ++i) {
            t_row& from = rows[t_way == upwards ? i : last - i];
            if (const t_row position = from - to_previous<t_way>; position < mark - 1)
                put<t_way>(position, text, rows, counters, listener, from);
        }
        *listener_ = listener;
        return size;
    }

    /// Goes through up to `size` rows after the first `done` of the scan, and returns how many. It stops before a row
    /// that it has filled itself.
    template <direction t_way>
    [[gnu::noinline]] size_t take_batch(size_t done, size_t size, t_row* counters) {
        constexpr std::ptrdiff_t step = t_way == upwards ? 1 : -1;
        constexpr size_t lead = (t_buckets::has_many_counters ? 2 : 1) * prefetch_lead;
        const t_symbol* const text = text_;
        t_row* const rows = rows_.data();
        const size_t start = t_way == upwards ? done : rows_.size() - 1 - done;
        if constexpr (!t_buckets::has_many_counters)
            size = std::min(size, t_way == upwards ? buckets_->filled_from(start) : buckets_->filled_down_from(start));

        std::array<t_row*, most_induced_at_once + lead> picked;
        t_row** end = picked.data();
        t_row* row = rows + start;
#pragma GCC unroll 4
        for (size_t i = 0; i < size; ++i, row += step) {
            *end = row;
            end += *row - to_previous<t_way> < mark - 1 ? 1 : 0;
        }
        t_row first_position = to_previous<t_way>;
        std::fill_n(end, lead, &first_position);

        for (t_row** each = picked.data(); each < std::min(end, &picked[lead]); ++each)
            __builtin_prefetch(text + (**each - to_previous<t_way>));
        t_listener listener = *listener_;  // a copy may stay in registers
        for (t_row** each = picked.data(); each < end; ++each) {
            __builtin_prefetch(text + (*each[lead] - to_previous<t_way>));
            if (t_buckets::has_many_counters)
                __builtin_prefetch(counters + text[*each[prefetch_lead] - to_previous<t_way>]);
            t_row& from = **each;
            const size_t position = from - to_previous<t_way>;
            const size_t to = put<t_way>(position, text, rows, counters, listener, from);
            if (const size_t offset = t_way == upwards ? to - start : start - to;
                t_buckets::has_many_counters && __builtin_expect(offset < size, 0)) {
                size = offset;
                end = std::partition_point(each, end, [&](const t_row* at) { return (rows + to - at) * step > 0; });
            }
        }
        *listener_ = listener;
        return size;
    }

    io::job* job_;
    const t_symbol* text_;
    span<t_row> rows_;
    t_buckets* buckets_;
    t_listener* listener_;
};

template <induced t_result, class t_symbol, class t_row, class t_buckets, class t_listener = no_listener>
void induce(io::job& job, span<const t_symbol> text, span<t_row> rows, t_buckets& buckets, t_listener listener = {}) {
    inducer<t_result, t_symbol, t_row, t_buckets, t_listener>(job, text, rows, buckets, listener).run();
}

}  // namespace plcp_em::bwt
