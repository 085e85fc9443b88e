// Sorting the suffixes that start in a leaf, with a `suffix_sorter`, which sees only the leaf.
//
// Two such suffixes may agree until the later one reaches the pivot behind the leaf; the lt bit of the earlier one then
// decides. The lt bits are folded into the symbols (as in Kärkkäinen and Kempa's SAscan): with c the leaf's last
// symbol, each c becomes c + 1 unless a suffix smaller than the pivot follows, and larger symbols make room. So the
// folded symbols take two bytes if the text holds the byte 255.
#include <numeric>
#include <tuple>

#include "bwt/leaves/leaves.hpp"
#include "bwt/leaves/range_matcher.hpp"
#include "bwt/leaves/suffix_sorter.hpp"
#include "bwt/leaves/suffix_types.hpp"

namespace plcp_em::bwt {
namespace {

constexpr size_t symbols_before = suffix_sorter<u32>::symbols_before,
                 padding_symbols = symbols_before + suffix_sorter<u32>::symbols_behind;

/// The buffers of one worker.
template <class t_folded, class t_row>
class leaf_sorter {
  public:
    leaf_sorter(sort_state& work, size_t most_symbols, io::read_ahead& ahead)
        : work_(&work),
          ahead_(&ahead),
          folded_(work.job.memory(), most_symbols + padding_symbols),
          sorter_(work.job, most_symbols),
          tiles_(work.job.memory(), work.sizes.tile, most_symbols) {}

    void operator()(section leaf) {
        const bytes text = sorter_.spare().first(leaf.size()),
                    lt_bits = sorter_.spare().subspan(leaf.size(), leaf.size() + 1);
        work_->text.read(leaf.begin, text, ahead_);
        work_->tiles.read(leaf, tiles_, ahead_);
        tiles_.get_lt_bits(work_->job, lt_bits.first(leaf.size()));
        lt_bits[leaf.size()] = 0;
        const u8 last = text[leaf.size() - 1];
        const span<t_folded> folded = folded_.all().subspan(symbols_before, leaf.size());
        work_->ends_of(leaf).end_rank = fold(text, lt_bits, folded);
        compare_with_first(text, lt_bits, sorter_.spare().subspan(2 * leaf.size() + 1));

        const auto keep_rows = [&](span<const placed_suffix> suffixes) {
            for (const placed_suffix& each : suffixes) keep_row(leaf, each);
        };
        store(leaf, sorter_.template transform<t_folded>(folded, {wanted_residues(leaf), keep_rows}), last);
    }

  private:
    /// Returns how many of the lt bits are set.
    u64 fold(const_bytes text, const_bytes lt_bits, span<t_folded> folded) const {
        const u8 last = text[text.size() - 1];
        u64 smaller = 0;
        for_each_stretch(work_->job, text.size(), [&](size_t first, size_t end) {
            smaller += std::accumulate(&lt_bits[first], &lt_bits[end], u32{0});
            std::transform(&text[first], text.data() + end, &lt_bits[first + 1], &folded[first],
                           [last](u8 symbol, u8 next_is_smaller) {
                               return static_cast<t_folded>(symbol + (symbol >= last + next_is_smaller ? 1 : 0));
                           });
        });
        return smaller;
    }

    /// Gives the tiles the lt bits of a sorted section. Where the leaf ends in its own first k symbols, that suffix
    /// compares with the first as the pivot does with suffix k.
    void compare_with_first(const_bytes text, bytes lt_bits, bytes spare) const {
        for_each_stretch(work_->job, ceil_div(lt_bits.size(), 2), [&](size_t first, size_t end) {
            for (u8 *low = &lt_bits[first], *high = lt_bits.end() - 1 - first; low != lt_bits.data() + end;
                 ++low, --high)
                std::tie(*low, *high) = std::pair<u8, u8>(*high ^ 1, *low ^ 1);
        });
        lt_bits[0] = 0;
        range_matcher(work_->job, text, spare).compare(text, lt_bits.first(text.size()));
        tiles_.set_lt_bits(work_->job, lt_bits.first(text.size()));  // their rows are still 0
    }

    /// Bit i tells whether an offset that is i modulo 64 may be kept. In a rotated text the pattern changes.
    u64 wanted_residues(section leaf) const {
        u64 residues = work_->text.shift != 0 ? ~u64{0} : work_->sampled.mask_from(leaf.begin);
        for (u64 offset = 0; offset < 64; offset += work_->sizes.tile.sa_sample_distance) residues |= u64{1} << offset;
        return residues;
    }

    void keep_row(section leaf, placed_suffix suffix) const {
        const tile_layout& layout = work_->sizes.tile;
        const sampling& sampled = work_->sampled;
        const u64 offset = suffix.position, position = leaf.begin + offset;
        const bool is_sa_sample = (offset & (layout.sa_sample_distance - 1)) == 0, is_sampled = sampled.has(position);
        if (!is_sa_sample && !is_sampled) return;
        const tile home = tiles_[offset / layout.symbols];
        const u64 inner = offset % layout.symbols;
        if (is_sa_sample) home.raise_row(inner / layout.sa_sample_distance, suffix.row);
        if (is_sampled)
            home.raise_row(layout.sa_samples + sampled.before(position) - sampled.before(position - inner), suffix.row);
    }

    void store(section leaf, span<const t_row> folded_bwt, u8 last) {
        const u64 first_row = work_->ends_of(leaf).first_row = tiles_[0].row(0);
        work_->tiles.write(leaf, tiles_);
        const bytes bwt = as_bytes(folded_.all()).first(leaf.size());
        for_each_stretch(work_->job, bwt.size(), [&](size_t first, size_t end) {
            std::transform(&folded_bwt[first], folded_bwt.data() + end, &bwt[first], [last](t_row row) {
                const auto symbol = static_cast<t_folded>(row);
                return static_cast<u8>(symbol - (symbol > last ? 1 : 0));
            });
        });
        bwt[first_row] = work_->text.before(leaf.begin);
        work_->bwt.write(leaf.begin, bwt);
    }

    sort_state* work_;
    io::read_ahead* ahead_;
    io::buffer<t_folded> folded_;
    suffix_sorter<t_row> sorter_;
    tile_buffer tiles_;
};

template <class t_folded, class t_row>
void sort_each(sort_state& work, section whole) {
    const auto announce = [&](section leaf, io::read_ahead& ahead) {
        work.text.announce(leaf, ahead);
        work.tiles.announce(leaf, ahead);
    };
    work.for_each_range(whole, work.sizes.leaf_symbols, announce, [&](io::read_ahead& ahead) {
        return leaf_sorter<t_folded, t_row>(work, work.section_of(0, 1).size(), ahead);
    });
}

static_assert(io::max_symbols <= suffix_sorter<u64>::most_symbols);
bool needs_wide_rows(u64 symbols) {
    return symbols > suffix_sorter<u32>::most_symbols;
}

}  // namespace

u64 leaf_bytes(u64 symbols, const tile_layout& tile, bool holds_byte_255) {
    return (symbols + padding_symbols) * (holds_byte_255 ? sizeof(u16) : sizeof(u8)) +
           (needs_wide_rows(symbols) ? suffix_sorter<u64>::ram_bytes(symbols)
                                     : suffix_sorter<u32>::ram_bytes(symbols)) +
           tile_buffer::ram_bytes(tile, symbols);
}

void sort_leaves(sort_state& work, u64 first, u64 end) {
    work.job.memory().trim();
    const section whole = work.section_of(first, end);
    if (needs_wide_rows(work.sizes.leaf_symbols) || work.sizes.has_wide_rows)
        return work.alphabet.back() ? sort_each<u16, u64>(work, whole) : sort_each<u8, u64>(work, whole);
    work.alphabet.back() ? sort_each<u16, u32>(work, whole) : sort_each<u8, u32>(work, whole);
}

}  // namespace plcp_em::bwt
