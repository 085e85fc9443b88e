// Sorting the suffixes that start in a leaf, with a `suffix_sorter`, which sees only the leaf.
//
// Two such suffixes may agree until the later one reaches the pivot behind the leaf; the lt bit of the earlier one then
// decides. The lt bits are folded into the symbols (as in Kärkkäinen and Kempa's SAscan): with c the leaf's last
// symbol, each c becomes c + 1 unless a suffix smaller than the pivot follows, and larger symbols make room. So the
// folded symbols take two bytes if the text holds the byte 255.
#include <numeric>

#include "bwt/leaves/leaves.hpp"
#include "bwt/leaves/suffix_sorter.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// The buffers of one worker.
template <class t_folded>
class leaf_sorter {
  public:
    leaf_sorter(sort_state& work, size_t most_symbols, io::read_ahead& ahead)
        : work_(&work),
          ahead_(&ahead),
          folded_(work.job.memory(), 1 + most_symbols),
          sorter_(work.job, most_symbols),
          tiles_(work.job.memory(), work.sizes.tile, most_symbols) {}

    void operator()(section leaf) {
        const bytes text = sorter_.spare().first(leaf.size()),
                    lt_bits = sorter_.spare().subspan(leaf.size(), leaf.size() + 1);
        work_->text.read(leaf.begin, text, ahead_);
        work_->tiles.read(leaf, tiles_, ahead_);
        tiles_.get_lt_bits(lt_bits.first(leaf.size()));
        lt_bits[leaf.size()] = 0;
        work_->ends_of(leaf).end_rank = std::accumulate(lt_bits.begin(), lt_bits.end(), u32{0});

        const u8 last = text[leaf.size() - 1];
        folded_[0] = 0;
        std::transform(text.begin(), text.end(), lt_bits.begin() + 1, folded_.begin() + 1,
                       [last](u8 symbol, u8 next_is_smaller) {
                           return static_cast<t_folded>(symbol + (symbol >= last + next_is_smaller ? 1 : 0));
                       });
        store(leaf, sorter_.sort<t_folded>(folded_.first(1 + leaf.size())), last);
        work_->job.advance(leaf.size());
    }

  private:
    /// Writes the leaf's BWT, rows and lt bits, which are all that is kept of its suffix array.
    void store(section leaf, span<const u32> suffixes, u8 last) {
        const bytes by_position = as_bytes(folded_.all()).first(leaf.size());
        std::fill(by_position.begin(), by_position.end(), 0);
        size_t first_row = 0;
        for (; suffix_entry::position(suffixes[first_row]) != 0; ++first_row)
            by_position[suffix_entry::position(suffixes[first_row])] = 1;
        work_->ends_of(leaf).first_row = first_row;
        tiles_.set_lt_bits(by_position);  // their rows are still 0
        keep_rows(leaf, suffixes);
        work_->tiles.write(leaf, tiles_);

        const bytes bwt = by_position;
        std::transform(suffixes.begin(), suffixes.end(), bwt.begin(), [last](u32 entry) {
            return static_cast<u8>(suffix_entry::before(entry) - (suffix_entry::before(entry) > last ? 1 : 0));
        });
        bwt[first_row] = work_->text.before(leaf.begin);
        work_->bwt.write(leaf.begin, bwt);
    }

    void keep_rows(section leaf, span<const u32> suffixes) const {
        // Bit i tells whether an offset that is i modulo 64 may be kept. In a rotated text the pattern changes.
        u64 residues = work_->text.shift != 0 ? ~u64{0} : work_->sampled.mask_from(leaf.begin);
        for (u64 offset = 0; offset < 64; offset += work_->sizes.tile.sa_sample_distance) residues |= u64{1} << offset;
        for (size_t first = 0; first < suffixes.size(); first += 64) {
            u64 rows = 0;
            for (size_t row = std::min(first + 64, suffixes.size()); row-- > first;)
                rows = 2 * rows + (residues >> suffix_entry::position(suffixes[row]) % 64 & 1);
            for (; rows != 0; rows &= rows - 1)
                keep_row(leaf, suffix_entry::position(suffixes[first + lowest_one(rows)]), first + lowest_one(rows));
        }
    }

    void keep_row(section leaf, u32 offset, u64 row) const {
        const tile_layout& layout = work_->sizes.tile;
        const sampling& sampled = work_->sampled;
        const bool is_sa_sample = (offset & (layout.sa_sample_distance - 1)) == 0,
                   is_sampled = sampled.has(leaf.begin + offset);
        if (!is_sa_sample && !is_sampled) return;
        const tile home = tiles_[offset / layout.symbols];
        const u64 position = leaf.begin + offset, inner = offset % layout.symbols;
        if (is_sa_sample) home.raise_row(inner / layout.sa_sample_distance, row);
        if (is_sampled)
            home.raise_row(layout.sa_samples + sampled.before(position) - sampled.before(position - inner), row);
    }

    sort_state* work_;
    io::read_ahead* ahead_;
    io::buffer<t_folded> folded_;  // a 0, then the leaf
    suffix_sorter sorter_;
    tile_buffer tiles_;
};

template <class t_folded>
void sort_each(sort_state& work, section whole) {
    const auto announce = [&](section leaf, io::read_ahead& ahead) {
        work.text.announce(leaf, ahead);
        work.tiles.announce(leaf, ahead);
    };
    work.for_each_range(whole, work.sizes.leaf_symbols, announce, [&](io::read_ahead& ahead) {
        return leaf_sorter<t_folded>(work, work.section_of(0, 1).size(), ahead);
    });
}

}  // namespace

u64 leaf_bytes(u64 symbols, const tile_layout& tile, bool holds_byte_255) {
    return (1 + symbols) * (holds_byte_255 ? sizeof(u16) : sizeof(u8)) + suffix_sorter::ram_bytes(symbols) +
           tile_buffer::ram_bytes(tile, symbols);
}

void sort_leaves(sort_state& work, u64 first, u64 end) {
    const section whole = work.section_of(first, end);
    work.alphabet.back() ? sort_each<u16>(work, whole) : sort_each<u8>(work, whole);
}

}  // namespace plcp_em::bwt
