// One radix sort by a key of 42 bits tells most suffixes of DNA apart. The rest stand in *ties*: neighbouring rows
// whose order is open. Those are settled by prefix doubling (Larsson and Sadakane 2007), in steps from LMS suffix to
// LMS suffix.
#include "bwt/leaves/lms_sorter.hpp"

#include <algorithm>

#include "bwt/leaves/word_sort.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

constexpr unsigned number_bits = bit_width(most_sorted_symbols / 2 - 1);
/// A tie of so few is just sorted.
constexpr u64 few_rows = 16;

/// A bit for each LMS suffix, and what is looked at behind them.
u64 bit_words(u64 symbols) {
    return words_for(symbols / 2) + 3;
}

u64 buffer_words(u64 symbols) {
    return std::min(symbols / 64 + 2, most_spare_words);
}

/// A key is the arithmetic code of a suffix: each symbol narrows the range to a part as wide as it is frequent. So keys
/// never contradict the order, and a rare symbol costs the others no bits. It follows from the next suffix's key.
class key_coder {
  public:
    key_coder(const symbol_counts& counts, u64 symbols) {
        u64 start = 0;
        for (size_t symbol = 0; symbol < leaf_alphabet; ++symbol) {
            starts_[symbol] = start << (64 - width_bits);
            start += widths_[symbol] = 1 + counts[symbol] * ((u64{1} << width_bits) - leaf_alphabet) / symbols;
        }
    }
    u64 key_of(size_t symbol, u64 next_key) const {
        return starts_[symbol] + (next_key >> width_bits) * widths_[symbol];
    }

  private:
    static constexpr unsigned width_bits = 16;
    std::array<u64, leaf_alphabet> starts_{}, widths_{};
};

/// An *LMS substring* reaches from an LMS position up to and with the next, or to the end of the text.
template <class t_symbol>
class lms_substrings {
  public:
    /// `positions` ends in the text's size.
    lms_substrings(span<const t_symbol> text, span<const u32> positions) : text_(text), positions_(positions) {}

    bool differ(u32 a, u32 b) const {
        constexpr u32 per_word = sizeof(u64) / sizeof(t_symbol);
        const u32 from_a = positions_[a], from_b = positions_[b], length = positions_[a + 1] - from_a;
        if (length != positions_[b + 1] - from_b) return true;
        if (length >= per_word || std::max(from_a, from_b) + per_word > text_.size()) return compare(a, b) != 0;
        const auto word_at = [this](u32 position) { return load_word(reinterpret_cast<const u8*>(&text_[position])); };
        // The shift leaves just the length + 1 symbols.
        return (word_at(from_a) ^ word_at(from_b)) << 64 / per_word * (per_word - 1 - length) != 0;
    }

    int compare(u32 a, u32 b) const {
        if (a == b) return 0;
        const u32 from_a = positions_[a], from_b = positions_[b];
        const u32 length_a = positions_[a + 1] - from_a, length_b = positions_[b + 1] - from_b;
        const size_t room = text_.size() - std::max(from_a, from_b), most = std::min(length_a, length_b) + 1;
        for (size_t i = 0, end = std::min(room, most); i < end; ++i) {
            if (text_[from_a + i] != text_[from_b + i]) return text_[from_a + i] < text_[from_b + i] ? -1 : 1;
        }
        if (room < most) return from_a > from_b ? -1 : 1;
        // Where the shorter one ends in type S, the longer has the same symbol with type L, and so is smaller.
        return static_cast<int>(length_b) - static_cast<int>(length_a);
    }

  private:
    span<const t_symbol> text_;
    span<const u32> positions_;
};

}  // namespace

u64 lms_sorter::ram_bytes(u64 most_symbols) {
    return (words_for(most_symbols) + 3 * bit_words(most_symbols) + 2 * buffer_words(most_symbols)) * sizeof(u64);
}

lms_sorter::lms_sorter(io::job& job, size_t most_symbols)
    : job_(&job),
      is_lms_(job.memory(), words_for(most_symbols)),
      ties_(job.memory(), bit_words(most_symbols)),
      is_tied_(job.memory(), ties_.size()),
      is_waiting_(job.memory(), ties_.size()),
      words_(job.memory(), buffer_words(most_symbols)),
      spare_(job.memory(), words_.size()) {
    assert(most_symbols <= most_sorted_symbols);
}

template <class t_symbol>
span<u32> lms_sorter::sort(span<const t_symbol> text, const symbol_counts& counts, span<u64> memory) {
    const span<u64> keys = make_keys(text, counts, memory);
    sort_words(keys, number_bits, spare_.all());
    job_->poll();
    take_order(keys);
    list_positions(text.size());
    split_by_substrings(text);
    give_ranks(0, order_.size());
    for (distance_ = 1; split_ties();) distance_ *= 2;
    list_positions(text.size());
    for (u32& number : order_) number = table_[number];
    return order_;
}

/// Below each key stands the number of its suffix, counted from the right.
template <class t_symbol>
span<u64> lms_sorter::make_keys(span<const t_symbol> text, const symbol_counts& counts, span<u64> memory) {
    const key_coder coder(counts, text.size());
    u64 key = 0, count = 0, is_s = 0, symbol = text[text.size() - 1];
    for (size_t word = words_for(text.size()), position = text.size(); word-- > 0;) {
        u64 bits = 0;
        for (const size_t first = std::max<size_t>(64 * word, 1); position > first; --position) {
            key = coder.key_of(symbol, key);
            memory[count] = (key & ~low_mask(number_bits)) | count;
            const u64 before = text[position - 2], before_is_s = before < symbol + is_s ? 1 : 0;
            const u64 is_lms = is_s & ~before_is_s;
            count += is_lms;
            bits = 2 * bits + is_lms;
            symbol = before;
            is_s = before_is_s;
        }
        is_lms_[word] = word == 0 ? 2 * bits : bits;
    }
    return memory.first(count);
}

void lms_sorter::take_order(span<u64> sorted_keys) {
    const size_t count = sorted_keys.size();
    order_ = {reinterpret_cast<u32*>(sorted_keys.data()), count};
    table_ = {order_.end(), count + 1};
    std::fill(ties_.begin(), ties_.end(), 0);
    u64 previous = count == 0 ? 0 : ~sorted_keys[0];
    for (size_t first = 0; first < count; first += 64) {
        u64 bits = 0;
        for (size_t row = first; row < std::min(first + 64, count); ++row) {
            const u64 key = sorted_keys[row];
            bits |= u64{(key ^ std::exchange(previous, key)) >> number_bits == 0} << row % 64;
            const auto number = static_cast<u32>(count - 1 - (key & low_mask(number_bits)));
            std::memcpy(&order_[row], &number, sizeof number);  // over keys that have been read
        }
        ties_[first / 64] = bits;
    }
}

void lms_sorter::list_positions(size_t symbols) const {
    u32* next = table_.data();
    for (size_t word = 0; word < words_for(symbols); ++word) {
        for (u64 rest = is_lms_[word]; rest != 0; rest &= rest - 1)
            *next++ = static_cast<u32>(64 * word + lowest_one(rest));
    }
    *next = static_cast<u32>(symbols);
}

size_t lms_sorter::end_of_tie(size_t begin) const {
    size_t word = (begin + 1) / 64;
    u64 untied = ~ties_[word] & ~low_mask((begin + 1) % 64);
    while (untied == 0) untied = ~ties_[++word];
    return 64 * word + lowest_one(untied);
}

/// Then the suffixes of a tie have the same LMS substring. Nearly all that have the same key do.
template <class t_symbol>
void lms_sorter::split_by_substrings(span<const t_symbol> text) {
    const lms_substrings<t_symbol> substrings(text, table_);
    const auto for_each_tied = [&](size_t word, auto visit) {
        for (u64 rest = ties_[word] | ties_[word] >> 1 | ties_[word + 1] << 63; rest != 0; rest &= rest - 1)
            visit(64 * word + lowest_one(rest));
    };
    const auto split = [&](size_t begin) {
        while (is_tie(begin) != 0) --begin;
        const size_t end = end_of_tie(begin);
        std::sort(&order_[begin], order_.data() + end, [&](u32 a, u32 b) { return substrings.compare(a, b) < 0; });
        for (size_t row = begin + 1; row < end; ++row) {
            if (substrings.differ(order_[row - 1], order_[row])) untie(row);
        }
    };
    std::fill(is_tied_.begin(), is_tied_.end(), 0);
    for (size_t word = 0; word < words_for(order_.size()); ++word) {
        for_each_tied(word + 2, [&](size_t row) { __builtin_prefetch(&table_[order_[row]]); });
        for_each_tied(word + 1, [&](size_t row) { __builtin_prefetch(&text[table_[order_[row]]]); });
        for_each_tied(word, [&](size_t row) {
            if (is_tie(row) != 0 && substrings.differ(order_[row - 1], order_[row])) split(row);
        });
    }
    for (size_t word = 0; word < words_for(order_.size()); ++word)
        for_each_tied(word, [&](size_t row) { is_tied_[order_[row] / 64] |= u64{1} << order_[row] % 64; });
}

/// A suffix's rank is the first row of its tie.
void lms_sorter::give_ranks(size_t begin, size_t end) const {
    for (size_t row = begin, rank = begin; row < end; ++row) {
        rank += (row - rank) & (is_tie(row) - 1);  // without a branch
        table_[order_[row]] = static_cast<u32>(rank);
    }
}

/// The suffixes of each tie agree in `distance_` LMS substrings, and are split by the ranks that far ahead. The last
/// substring equals no other, so there are such. The ties come from right to left in the text: along a long repeat each
/// is then settled by the one before, in one round. Returns whether there was a tie.
bool lms_sorter::split_ties() {
    job_->poll();
    const size_t words = words_for(order_.size());
    std::copy_n(is_tied_.begin(), words, is_waiting_.begin());
    bool had_tie = false;
    for (size_t word = words; word-- > 0;) {
        for (u64 rest = word > 0 ? is_waiting_[word - 1] : 0; rest != 0; rest &= rest - 1)
            __builtin_prefetch(&order_[table_[64 * word - 64 + lowest_one(rest)]]);
        for (; is_waiting_[word] != 0; had_tie = true) {
            const size_t begin = table_[64 * word + bit_width(is_waiting_[word]) - 1], end = end_of_tie(begin);
            split_tie({begin, end});
            give_ranks(begin, end);
            for (size_t row = begin; row < end; ++row) {
                const u32 number = order_[row];
                is_waiting_[number / 64] &= ~(u64{1} << number % 64);
                const u64 is_alone = 1 ^ (is_tie(row) | is_tie(row + 1));
                is_tied_[number / 64] &= ~(is_alone << number % 64);
            }
        }
    }
    return had_tie;
}

/// In a tandem repeat, most suffixes of a tie lead into the same tie, and so follow the order of those that do not.
void lms_sorter::split_tie(section rows) {
    const auto own_rank = static_cast<u32>(rows.begin);
    if (rows.size() <= few_rows || rank_ahead(order_[rows.begin + rows.size() / 2]) != own_rank)
        return sort_by_rank_ahead(rows);
    const section inner = sort_around(rows, own_rank);
    follow_tandem_repeats<1>(rows.begin, inner.begin, own_rank);
    follow_tandem_repeats<-1>(rows.end, inner.end, own_rank);
}

/// Reads from the border `from` on, and writes from the border `to` on, until one catches up with the other.
template <int t_step>
void lms_sorter::follow_tandem_repeats(size_t from, size_t to, u32 own_rank) const {
    for (bool starts_tie = true; from != to;) {
        starts_tie = starts_tie || is_tie(from) == 0;
        const u32 number = order_[t_step > 0 ? from++ : --from];
        if (number < distance_ || table_[number - distance_] != own_rank) continue;
        if (std::exchange(starts_tie, false)) untie(to);
        order_[t_step > 0 ? to++ : --to] = static_cast<u32>(number - distance_);
    }
    untie(to);
}

/// Returns the rows whose rank ahead is `pivot`.
section lms_sorter::sort_around(section rows, u32 pivot) {
    u32 *const first = order_.data(), *const last = first + rows.end;
    u32* const equal = std::partition(first + rows.begin, last, [&](u32 number) { return rank_ahead(number) < pivot; });
    u32* const greater = std::partition(equal, last, [&](u32 number) { return rank_ahead(number) == pivot; });
    const section middle{static_cast<u64>(equal - first), static_cast<u64>(greater - first)};
    untie(middle.begin);
    untie(middle.end);
    sort_by_rank_ahead({rows.begin, middle.begin});
    sort_by_rank_ahead({middle.end, rows.end});
    return middle;
}

void lms_sorter::sort_by_rank_ahead(section rows) {
    if (rows.size() < 2) return;
    const auto key_at = [&](u64 offset) { return rank_ahead(order_[rows.begin + offset]); };
    // Among many copies nearly all have the same key, and those need no sorting.
    if (rows.size() > words_.size() || (rows.size() > few_rows && key_at(0) == key_at(rows.size() / 2))) {
        sort_around(rows, key_at(mix(rows.begin + rows.end) % rows.size()));
        return;
    }
    const span<u64> words = words_.first(rows.size());
    for (size_t i = 0; i < words.size(); ++i) words[i] = u64{key_at(i)} << 32 | order_[rows.begin + i];
    sort_words(words, 32, spare_.all());
    for (size_t i = 0, row = rows.begin; i < words.size(); ++i, ++row) {
        order_[row] = static_cast<u32>(words[i]);
        const u64 differs = i > 0 && words[i] >> 32 != words[i - 1] >> 32 ? 1 : 0;
        ties_[row / 64] &= ~(differs << row % 64);
    }
}

template span<u32> lms_sorter::sort(span<const u8>, const symbol_counts&, span<u64>);
template span<u32> lms_sorter::sort(span<const u16>, const symbol_counts&, span<u64>);

}  // namespace plcp_em::bwt
