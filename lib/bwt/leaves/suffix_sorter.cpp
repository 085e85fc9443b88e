// An *LMS substring* reaches from an LMS position up to and with the next, or to the end of the text. Each gets a
// *name* that sorts like it. The suffixes of the string of names sort like the LMS suffixes, and that string is at most
// half as long, so it is sorted in the same way, within the same rows. The order of the LMS suffixes then gives that
// of all others.
#include "bwt/leaves/suffix_sorter.hpp"

#include "bwt/leaves/induce.hpp"
#include "bwt/leaves/key_sort.hpp"
#include "bwt/leaves/stand_ins.hpp"
#include "bwt/leaves/substring_table.hpp"

namespace plcp_em::bwt {
namespace {

/// Of the strings of names, each at most half as long as the one before.
u64 bit_bytes(u64 symbols) {
    return (symbols / 64 + bit_width(symbols)) * sizeof(part_bits);
}

template <class t_row>
void sort_names(io::job& job, span<t_row> names, span<t_row> rows, span<part_bits> bits);

/// Puts the LMS positions of one string into the first rows, in the order of their suffixes.
template <class t_symbol, class t_row, class t_buckets>
class lms_sorter {
  public:
    lms_sorter(io::job& job, span<const t_symbol> text, span<t_row> rows, t_buckets& buckets)
        : job_(&job), text_(text), rows_(rows), buckets_(&buckets) {}

    /// Returns how many there are. For a leaf, given the `wanted` residues, it may put stand-ins for the positions.
    size_t run(span<part_bits> bits, u64 wanted = 0) {
        std::optional<span<t_row>> names = substring_table<t_symbol, t_row>(*job_, text_, rows_).name_all();
        if (is_leaf) job_->advance(text_.size() / 4);
        if (!names) {
            const size_t count = sort_substrings();
            if (name_neighbours(count) == count) return count;
            names = gather_names(count);
        }
        if (names->empty()) return 0;
        const auto sort = [&](span<t_row> string, span<t_row> rows) { sort_names(*job_, string, rows, bits); };
        if (key_sort<t_row> keys(*job_, rows_, names->size()); is_leaf && keys.run()) {
            keys.settle_ties(sort);
        } else {
            sort(*names, rows_.first(names->size()));
        }
        return_to_positions(*names, wanted);
        return names->size();
    }

  private:
    static constexpr bool is_leaf = !t_buckets::has_many_counters;

    /// Induced sorting from LMS suffixes in any order sorts their substrings. Returns how many there are.
    size_t sort_substrings() const {
        fill(*job_, rows_);
        t_row* const counters = buckets_->start_s_parts(s_before<t_row>);
        for_each_lms(*job_, text_, [&](size_t position) {
            if (t_buckets::has_many_counters)
                __builtin_prefetch(counters + text_[position - std::min(position, prefetch_lead)]);
            const t_row row = counters[text_[position]]-- ^ s_before<t_row>;
            rows_[row] = static_cast<t_row>(position);
        });
        induce<induced::lms_suffixes>(*job_, text_, rows_, *buckets_);
        size_t count = 0;
        for_each_stretch(*job_, rows_.size(), [&](size_t first, size_t end) {
            for (const t_row entry : rows_.subspan(first, end - first)) {
                rows_[count] = entry;
                count += entry - 1 < s_before<t_row> - 1 ? 1 : 0;
            }
        });
        return count;
    }

    /// A name is the first row of the equal substrings. That of position p goes to row `count` + p / 2, which first
    /// holds the substring's length. Returns how many names there are.
    size_t name_neighbours(size_t count) const {
        t_row* const by_position = rows_.data() + count;
        size_t next = text_.size();
        for_each_lms(*job_, text_, [&](size_t position) {
            by_position[position / 2] = static_cast<t_row>(std::exchange(next, position) + 1 - position);
        });
        size_t names = 0, name = 0, previous = 0, previous_length = 0;
        for_each_stretch(*job_, count, [&](size_t first, size_t end) {
            for (size_t row = first; row < end; ++row) {
                const size_t coming = rows_[std::min(row + prefetch_lead, count - 1)];
                __builtin_prefetch(&by_position[coming / 2]);
                __builtin_prefetch(&text_[coming]);
                const size_t position = rows_[row], length = by_position[position / 2];
                // Given a predicate, it does not call `memcmp` for so few symbols.
                const bool is_same =
                    length == previous_length && std::max(position, previous) + length <= text_.size() &&
                    std::equal(&text_[position], &text_[position] + length, &text_[previous], std::equal_to());
                names += is_same ? 0 : 1;
                name = is_same ? name : row;
                by_position[position / 2] = static_cast<t_row>(name);
                previous = position;
                previous_length = length;
            }
        });
        return names;
    }

    span<t_row> gather_names(size_t count) const {
        t_row* name = rows_.end();
        for_each_lms(*job_, text_, [&](size_t position) { *--name = rows_[count + position / 2]; });
        return {name, count};
    }

    /// The first rows count in names. `positions` is as long as those, and is overwritten.
    void return_to_positions(span<t_row> positions, u64 wanted) const {
        t_row* next = positions.end();
        for_each_lms(*job_, text_, [&](size_t position) { *--next = static_cast<t_row>(position); });
        const span<t_row> between = rows_.subspan(positions.size(), rows_.size() - 2 * positions.size());
        if (is_leaf && text_.size() > cached_symbols) choose_stand_ins(*job_, text_, wanted, positions, between);
        const auto position_at = [&](size_t row) -> t_row& { return positions[rows_[row] & ~s_before<t_row>]; };
        for_each_stretch(*job_, positions.size(), [&](size_t first, size_t end) {
            for (size_t row = first; row < end; ++row) {
                __builtin_prefetch(&position_at(std::min(row + prefetch_lead, end - 1)));
                rows_[row] = position_at(row);
            }
        });
    }

    io::job* job_;
    span<const t_symbol> text_;
    span<t_row> rows_;
    t_buckets* buckets_;
};

/// Puts their suffix array into `rows`, some of it with `s_before`.
template <class t_row>
void sort_names(io::job& job, span<t_row> names, span<t_row> rows, span<part_bits> bits) {
    const size_t words = name_buckets<t_row>::words_of_bits(rows.size());
    name_buckets<t_row> buckets(job, names, rows, bits.first(words));
    buckets.spread(lms_sorter<t_row, t_row, name_buckets<t_row>>(job, names, rows, buckets).run(bits.subspan(words)));
    induce<induced::positions, t_row>(job, names, rows, buckets);
}

/// Collects the wanted rows.
class row_listener {
  public:
    static constexpr size_t least_passed = 128;
    using store = std::array<placed_suffix, least_passed + most_induced_at_once + 1>;

    row_listener(const wanted_rows& wanted, store& placed)
        : wanted_(&wanted), residues_(wanted.residues), first_(placed.data()), next_(first_) {}

    void place(size_t position, size_t row) {
        if (__builtin_expect((residues_ >> position % 64 & 1) != 0, 0)) *next_++ = {position, row};
    }
    void end_batch() {
        if (next_ >= first_ + least_passed) finish();
    }
    void finish() { wanted_->take({first_, static_cast<size_t>(std::exchange(next_, first_) - first_)}); }

  private:
    const wanted_rows* wanted_;
    u64 residues_;
    placed_suffix *first_, *next_;
};

}  // namespace

template <class t_row>
u64 suffix_sorter<t_row>::ram_bytes(u64 symbols) {
    return (symbols + symbols_behind) * sizeof(t_row) + bit_bytes(symbols);
}

template <class t_row>
suffix_sorter<t_row>::suffix_sorter(io::job& job, size_t symbols)
    : job_(&job), rows_(job.memory(), symbols + symbols_behind), bits_(job.memory(), bit_bytes(symbols)) {
    assert(symbols <= most_symbols);
}

template <class t_row>
template <class t_symbol>
span<const t_row> suffix_sorter<t_row>::transform(span<const t_symbol> text, const wanted_rows& wanted) {
    const span<t_row> rows = rows_.first(text.size());
    const span<part_bits> bits(reinterpret_cast<part_bits*>(bits_.data()), bits_.size() / sizeof(part_bits));
    using buckets_type = leaf_buckets<t_symbol, t_row>;
    buckets_type buckets(*job_, text, rows);
    buckets.spread(lms_sorter<t_symbol, t_row, buckets_type>(*job_, text, rows, buckets).run(bits, wanted.residues));
    job_->advance(text.size() / 2);
    row_listener::store placed;
    row_listener listener(wanted, placed);
    inducer<induced::bwt, t_symbol, t_row, buckets_type, row_listener>(*job_, text, rows, buckets, listener).run();
    listener.finish();
    job_->advance(text.size() - text.size() / 4 - text.size() / 2);
    return rows;
}

template class suffix_sorter<u32>;
template class suffix_sorter<u64>;
template span<const u32> suffix_sorter<u32>::transform(span<const u8>, const wanted_rows&);
template span<const u32> suffix_sorter<u32>::transform(span<const u16>, const wanted_rows&);
template span<const u64> suffix_sorter<u64>::transform(span<const u8>, const wanted_rows&);
template span<const u64> suffix_sorter<u64>::transform(span<const u16>, const wanted_rows&);

}  // namespace plcp_em::bwt
