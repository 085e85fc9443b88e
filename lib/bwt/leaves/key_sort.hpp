// A short cut for a string of names with few repeats, as that of one genome. One radix sort by a word's worth of each
// suffix tells most of them apart. The rest stand in *ties*: neighbouring rows whose order is open. Only those are
// left to SA-IS, as a shorter string.
#pragma once

#include "bwt/leaves/buckets.hpp"
#include "bwt/leaves/word_sort.hpp"

namespace plcp_em::bwt {

template <class t_row>
class key_sort {
  public:
    /// The names are the last `count` of `rows`, and each is the first row of its bucket.
    key_sort(io::job& job, span<t_row> rows, size_t count)
        : job_(&job), rows_(rows), order_(rows.first(count)), number_bits_(bit_width(count)) {}

    /// Leaves the names alone and returns false if there is no room, or if most suffixes would be tied.
    bool run() {
        const size_t count = order_.size();
        if (2 * number_bits_ >= 64 || rows_.size() < 3 * count + kept_rows() + 2 * rows_per_word) return false;
        const span<t_row> names = rows_.subspan(rows_.size() - count);
        fill(*job_, order_);
        for_each_stretch(*job_, count, [&](size_t first, size_t end) {
            for (size_t i = first; i < end; ++i) {
                __builtin_prefetch(&order_[names[std::min(i + prefetch_lead, end - 1)]]);
                ++order_[names[i]];
            }
        });
        if (!has_few_ties(names)) return false;

        const span<u64> words = words_at(count, count);  // each lies before its name
        u64* word = words.end();
        const span<t_row> moved(reinterpret_cast<t_row*>(words.data()), count);
        for_each_stretch(*job_, count, [&](size_t first, size_t end) {
            std::memcpy(&moved[first], &names[first], (end - first) * sizeof(t_row));
        });
        for_each_key(moved, [&](u64 key, size_t number) { store_word(reinterpret_cast<u8*>(--word), key | number); });
        sort_words(*job_, words, number_bits_, words_at(0, std::min(count / rows_per_word, most_spare_words)));
        take_order(words);
        return true;
    }

    /// Puts the suffix array into the first rows. `sort(names, rows)` does that for the string of the tied names, in
    /// which each stretch ends in the name that follows it.
    template <class t_sort>
    void settle_ties(t_sort sort) {
        const size_t count = order_.size();
        kept_ = {reinterpret_cast<kept_bits*>(words_at(count, 0).data()), words_for(count)};
        const size_t size = mark_kept();
        if (size == 0) return;
        const span<t_row> names = rows_.subspan(rows_.size() - size),
                          sorted = rows_.subspan(round_up(count, rows_per_word) + kept_rows(), size);
        size_t next = 0, name = 0;
        for_each_kept_row([&](t_row& entry, size_t number) {
            name = entry >= is_tied ? name : next;
            ++next;
            const kept_bits& around = kept_[number / 64];
            names[around.before + count_ones(around.bits & low_mask(number % 64))] = static_cast<t_row>(name);
        });
        sort(names, sorted);

        next = 0;
        for_each_stretch(*job_, kept_.size(), [&](size_t first, size_t end) {
            for (size_t i = first; i < end; ++i) {
                for (u64 rest = kept_[i].bits; rest != 0; rest &= rest - 1)
                    names[next++] = static_cast<t_row>(64 * i + lowest_one(rest));
            }
        });
        next = 0;
        const auto number_at = [&](size_t row) -> t_row& { return names[sorted[row] & ~s_before<t_row>]; };
        for_each_kept_row([&](t_row& entry, size_t) {
            __builtin_prefetch(&number_at(std::min(next + prefetch_lead, size - 1)));
            entry = number_at(next++);
        });
    }

  private:
    /// For 64 names: which of them are in the shorter string, and how many before them are.
    struct kept_bits {
        u64 bits = 0, before = 0;
    };
    static constexpr size_t rows_per_word = sizeof(u64) / sizeof(t_row);
    /// Marks a row that ties with the one before.
    static constexpr t_row is_tied = s_before<t_row>;

    size_t kept_rows() const { return words_for(order_.size()) * sizeof(kept_bits) / sizeof(t_row); }
    /// Rows as words. The first row is aligned to a word.
    span<u64> words_at(size_t row, size_t count) const {
        return {reinterpret_cast<u64*>(&rows_[round_up(row, rows_per_word)]), count};
    }

    /// Calls `visit(key, number)` from right to left, while `order_` holds the size of each bucket. A key is the
    /// arithmetic code of a suffix: each name narrows the range to its bucket's share. So keys never contradict the
    /// order, and equal keys start with equal names.
    template <class t_visit>
    void for_each_key(span<const t_row> names, t_visit visit) const {
        __extension__ using u128 = unsigned __int128;
        const u64 key_mask = ~low_mask(number_bits_), unit = ~u64{0} / names.size() & key_mask;
        const t_row* const sizes = order_.data();
        for_each_stretch(*job_, names.size(), [&, key = u64{0}](size_t near, size_t far) mutable {
            for (size_t i = names.size() - near; i-- > names.size() - far;) {
                __builtin_prefetch(&sizes[names[i - std::min(i, prefetch_lead)]]);
                key = names[i] * unit + static_cast<u64>(u128{sizes[names[i]] * unit} * key >> 64);
                visit(key & key_mask, i);
            }
        });
    }

    /// Judges by a sample that holds either all or none of the suffixes with one key.
    bool has_few_ties(span<const t_row> names) const {
        constexpr size_t wanted = 1024;
        std::array<u64, 2 * wanted> sample;
        const u64 limit = ~u64{0} / ceil_div(names.size(), wanted);
        size_t count = 0;
        for_each_key(names, [&](u64 key, size_t) {
            if ((key ^ key >> 32) * 0x9e3779b97f4a7c15 <= limit && count < sample.size()) sample[count++] = key;
        });
        std::sort(sample.begin(), sample.begin() + count);
        size_t alone = 0;
        for (size_t i = 0; i < count; ++i)
            alone += (i == 0 || sample[i - 1] != sample[i]) && (i + 1 == count || sample[i + 1] != sample[i]) ? 1U : 0U;
        return 2 * alone > std::min(wanted, names.size());
    }

    void take_order(span<const u64> words) const {
        const u64 number_mask = low_mask(number_bits_);
        for_each_stretch(*job_, words.size(), [&, previous = ~words[0]](size_t first, size_t end) mutable {
            for (size_t row = first; row < end; previous = words[row++])
                order_[row] = static_cast<t_row>(words[row] & number_mask) |
                              ((words[row] ^ previous) <= number_mask ? is_tied : 0);
        });
    }

    /// Returns how many are kept. The last name is unique, so a tied one is followed by another.
    size_t mark_kept() const {
        fill(*job_, kept_);
        for_each_stretch(*job_, order_.size(), [&](size_t first, size_t end) {
            for (size_t row = first; row < end; ++row) {
                if (order_[row] < is_tied) continue;
                for (const t_row number : {order_[row - 1] & ~is_tied, order_[row] & ~is_tied})
                    kept_[number / 64].bits |= u64{1} << number % 64;
            }
        });
        u64 count = 0, carry = 0;
        for_each_stretch(*job_, kept_.size(), [&](size_t first, size_t end) {
            for (kept_bits& each : kept_.subspan(first, end - first)) {
                each = {each.bits | each.bits << 1 | std::exchange(carry, each.bits >> 63), count};
                count += count_ones(each.bits);
            }
        });
        return count;
    }

    /// Calls `visit(entry, number)`. The rows are first picked without a branch.
    template <class t_visit>
    void for_each_kept_row(t_visit visit) const {
        for_each_stretch(*job_, words_for(order_.size()), [&](size_t first, size_t end) {
            for (size_t row = 64 * first; row < 64 * end; row += 64) {
                u64 picked = 0;
                for (size_t i = std::min<size_t>(64, order_.size() - row); i-- > 0;) {
                    const t_row number = order_[row + i] & ~is_tied;
                    picked = 2 * picked + (kept_[number / 64].bits >> number % 64 & 1);
                }
                for (; picked != 0; picked &= picked - 1)
                    visit(order_[row + lowest_one(picked)], order_[row + lowest_one(picked)] & ~is_tied);
            }
        });
    }

    io::job* job_;
    span<t_row> rows_, order_;
    unsigned number_bits_;
    span<kept_bits> kept_;
};

}  // namespace plcp_em::bwt
