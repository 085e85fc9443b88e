// The rows of the suffixes that start with one symbol are a *bucket*. It has an *L part* and then an *S part*, for the
// two types. While a part is filled, a *counter* holds its next free row. L parts fill upwards, and S parts downwards.
//
// A leaf has few symbols, and its counters are a table. A string of names may have as many symbols as rows, so each
// of its counters lies in the row that its part fills last (Nong 2013), and the name is that row.
#pragma once

#include <numeric>

#include "bwt/leaves/suffix_types.hpp"

namespace plcp_em::bwt {

/// A row holds a position, and this bit if the suffix before that is of type S. An empty row holds 0.
template <class t_row>
constexpr t_row s_before = t_row{1} << (8 * sizeof(t_row) - 1);

/// How many turns early a loop asks for memory.
constexpr size_t prefetch_lead = 32;

/// The symbols of a leaf's string are below this.
constexpr size_t leaf_alphabet = 257;

/// Both kinds of buckets have the same members. A counter has the mark that keeps a scan from reading it as a suffix.
template <class t_symbol, class t_row>
class leaf_buckets {
  public:
    static constexpr bool has_many_counters = false;

    leaf_buckets(io::job& job, span<const t_symbol> text, span<t_row> rows) : job_(&job), text_(text), rows_(rows) {
        std::array<std::array<t_row, leaf_alphabet>, 4> counts{};  // so that a run does not wait for one counter
        for_each_stretch(job, text.size() / 4, [&](size_t first, size_t end) {
            for (const t_symbol* four = &text[4 * first]; four != text.data() + 4 * end; four += 4) {
                for (size_t k = 0; k < 4; ++k) ++counts[k][four[k]];
            }
        });
        for (const t_symbol symbol : text.subspan(text.size() / 4 * 4)) ++counts[0][symbol];
        for (size_t i = 0; i < leaf_alphabet; ++i)
            starts_[i + 1] = starts_[i] + counts[0][i] + counts[1][i] + counts[2][i] + counts[3][i];
    }

    t_row* start_l_parts(t_row mark) {
        for (size_t i = 0; i < leaf_alphabet; ++i) counters_[i] = starts_[i] | mark;
        scanned_ = 0;
        return counters_.data();
    }
    t_row* start_s_parts(t_row mark) {
        for (size_t i = 0; i < leaf_alphabet; ++i) counters_[i] = (starts_[i + 1] - 1) | mark;
        return counters_.data();
    }

    /// How many rows from `row` on a scan upwards can take, since it will fill none of them. It is at least 1.
    size_t filled_from(size_t row) {
        while (row >= starts_[scanned_ + 1]) ++scanned_;
        const size_t next = counters_[scanned_] & ~s_before<t_row>;
        return (row < next ? next : starts_[scanned_ + 1]) - row;
    }
    size_t filled_down_from(size_t row) {
        while (row < starts_[scanned_]) --scanned_;
        const size_t next = t_row{counters_[scanned_] + 1};
        return row + 1 - (row >= next ? next : starts_[scanned_]);
    }

    /// Moves the sorted LMS positions, which are the first `count` rows, to the ends of their buckets, and empties all
    /// other rows.
    void spread(size_t count) const {
        for (size_t symbol = leaf_alphabet; symbol-- > 0;) {
            const t_row* const first = std::partition_point(rows_.data(), rows_.data() + count,
                                                            [&](t_row position) { return text_[position] < symbol; });
            const size_t own = count - static_cast<size_t>(first - rows_.data());
            t_row* const to = rows_.data() + starts_[symbol + 1];
            for_each_stretch(*job_, own, [&](size_t near, size_t far) {
                std::memmove(to - far, first + own - far, (far - near) * sizeof(t_row));
            });
            fill(*job_, rows_.subspan(starts_[symbol], starts_[symbol + 1] - starts_[symbol] - own));
            count -= own;
        }
    }

  private:
    io::job* job_;
    span<const t_symbol> text_;
    span<t_row> rows_;
    std::array<t_row, leaf_alphabet + 1> starts_{};
    std::array<t_row, leaf_alphabet> counters_{};
    size_t scanned_ = 0;  // the bucket that a scan has come to
};

/// For 64 rows: whether a part starts there, and whether that is an S part.
struct part_bits {
    u64 starts = 0, is_s = 0;
};

template <class t_row>
class name_buckets {
  public:
    static constexpr bool has_many_counters = true;
    /// There is a bit for the row behind the last too.
    static size_t words_of_bits(size_t rows) { return rows / 64 + 1; }

    /// Each of `names` is the first row of its bucket, and becomes the row of its part's counter. That changes neither
    /// the order nor the types of their suffixes.
    name_buckets(io::job& job, span<t_row> names, span<t_row> rows, span<part_bits> bits)
        : job_(&job), names_(names), rows_(rows), bits_(bits) {
        // First a bucket's first row holds 1 more than the size of its L part.
        fill(job, rows);
        for_each_name([&](t_row& name, t_row is_l) { rows[name] = (rows[name] + 2 * is_l) | 1; });
        mark_parts();
        for_each_name([&](t_row& name, t_row is_l) { name += rows[name] / 2 - is_l; });
    }

    t_row* start_l_parts(t_row mark) {
        for_each_part([&](size_t first, size_t end, u64 is_s) {
            rows_[end - 1] = is_s != 0 ? rows_[end - 1] : static_cast<t_row>(first) | mark;
        });
        return rows_.data();
    }
    t_row* start_s_parts(t_row mark) {
        for_each_part([&](size_t first, size_t end, u64 is_s) {
            rows_[first] = is_s != 0 ? static_cast<t_row>(end - 1) | mark : rows_[first];
        });
        return rows_.data();
    }

    void spread(size_t count) const {
        fill(*job_, rows_.subspan(count));
        size_t part = rows_.size(), to = 0;
        for_each_stretch(*job_, count, [&](size_t near, size_t far) {
            for (size_t row = count - near; row-- > count - far;) {
                __builtin_prefetch(&names_[rows_[row - std::min(row, prefetch_lead)]]);
                const t_row position = std::exchange(rows_[row], 0);
                if (std::exchange(part, names_[position]) != names_[position]) to = end_of_part(part);
                rows_[--to] = position;
            }
        });
    }

  private:
    /// Calls `visit(name, is_l)` from right to left, once the name's type has been read.
    template <class t_visit>
    void for_each_name(t_visit visit) const {
        t_row next = 0, is_s = 0;
        for_each_stretch(*job_, names_.size(), [&](size_t near, size_t far) {
            for (size_t i = names_.size() - near; i-- > names_.size() - far;) {
                __builtin_prefetch(&rows_[names_[i - std::min(i, prefetch_lead)]]);
                is_s = names_[i] < next + is_s ? 1 : 0;
                next = names_[i];
                visit(names_[i], is_s ^ 1);
            }
        });
    }

    void mark_parts() const {
        fill(*job_, bits_);
        size_t s_part = rows_.size();
        for_each_stretch(*job_, words_for(rows_.size()), [&](size_t first, size_t end) {
            for (size_t word = first; word < end; ++word) {
                part_bits own;
                for (size_t row = 64 * word; row < std::min(64 * word + 64, rows_.size()); ++row) {
                    const u64 starts_bucket = rows_[row] & 1;
                    s_part = starts_bucket != 0 ? row + rows_[row] / 2 : s_part;
                    own.starts |= starts_bucket << row % 64;
                    own.is_s |= u64{row == s_part} << row % 64;
                }
                bits_[word] = {own.starts | own.is_s, own.is_s};
            }
        });
        bits_[rows_.size() / 64].starts |= u64{1} << rows_.size() % 64;
    }

    /// Calls `visit(first row, end, is_s)`.
    template <class t_visit>
    void for_each_part(t_visit visit) const {
        size_t first = 0;
        u64 is_s = bits_[0].is_s & 1;
        for_each_stretch(*job_, bits_.size(), [&](size_t first_word, size_t end_word) {
            for (size_t word = first_word; word < end_word; ++word) {
                for (u64 rest = bits_[word].starts & ~u64{word == 0}; rest != 0; rest &= rest - 1) {
                    const size_t end = 64 * word + lowest_one(rest);
                    visit(std::exchange(first, end), end, std::exchange(is_s, bits_[word].is_s >> end % 64 & 1));
                }
            }
        });
    }

    size_t end_of_part(size_t first) const {
        size_t word = first / 64;
        u64 later = bits_[word].starts & ~u64{1} << first % 64;
        while (later == 0) later = bits_[++word].starts;
        return 64 * word + lowest_one(later);
    }

    io::job* job_;
    span<t_row> names_, rows_;
    span<part_bits> bits_;
};

}  // namespace plcp_em::bwt
