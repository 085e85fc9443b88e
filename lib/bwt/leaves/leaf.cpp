// Sorting the suffixes that start in a leaf, with divsufsort, which sees only the leaf.
//
// Two such suffixes may agree until the later one reaches the pivot behind the leaf; the lt bit of the earlier one then
// decides. The lt bits are folded into the symbols (as in Kärkkäinen and Kempa's SAscan): with c the leaf's last
// symbol, each c becomes c + 1 unless a suffix smaller than the pivot follows, and larger symbols make room. These keys
// have 257 values. If all occur, the two neighbours that are rarest share a byte, and a second byte tells them apart.
#include <divsufsort.h>

#include <numeric>

#include "bwt/leaves/leaves.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

/// Which of 64 bytes of keys are second bytes, and how many came before.
struct second_bytes {
    u64 bits;
    u64 earlier;
};

/// The buffers of one worker.
class leaf_sorter {
  public:
    leaf_sorter(sort_state& work, size_t most_symbols, io::read_ahead& ahead)
        : work_(&work),
          ahead_(&ahead),
          buckets_(work.job.memory(), divsufsort_bytes),
          text_(work.job.memory(), 1 + most_symbols),
          keys_(work.job.memory(), most_symbols + most_symbols / 128 + 2),
          seconds_(work.job.memory(), work.alphabet.back() ? words_for(keys_.size()) : 0),
          suffixes_(work.job.memory(), keys_.size()),
          tiles_(work.job.memory(), work.sizes.tile, most_symbols) {}

    void operator()(section leaf) {
        size_ = leaf.size();
        text_[0] = work_->text.before(leaf.begin);
        work_->text.read(leaf.begin, text_.all().subspan(1, size_), ahead_);
        work_->tiles.read(leaf, tiles_, ahead_);
        const bytes lt_bits = pivot_lt_bits();
        tiles_.get_lt_bits(lt_bits.first(size_));
        lt_bits[size_] = 0;
        work_->ends_of(leaf).end_rank = std::accumulate(lt_bits.begin(), lt_bits.end(), u32{0});

        const size_t key_bytes = encode_keys();
        if (divsufsort(keys_.data(), suffixes_.data(), static_cast<saidx_t>(key_bytes)) != 0) {
            throw budget_error("the system refused RAM to divsufsort; lower `options::ram_bytes`");
        }
        if (key_bytes > size_) drop_second_bytes(key_bytes);
        store(leaf);
        work_->job.advance(size_);
    }

  private:
    /// They lie at the end of the keys' buffer, where each is read before a key takes its place.
    bytes pivot_lt_bits() const { return keys_.all().subspan(keys_.size() - size_ - 1); }

    /// Calls `visit(key)` for each position.
    template <class t_visit>
    void for_each_key(t_visit visit) const {
        const u8* const symbols = &text_[1];
        const u8* const next_is_smaller = &pivot_lt_bits()[1];
        const unsigned last = symbols[size_ - 1];
        for (size_t i = 0, size = size_; i < size; ++i) {
            visit(symbols[i] + (symbols[i] >= last + next_is_smaller[i] ? 1U : 0U));
        }
    }

    /// Returns the bytes that the keys take.
    size_t encode_keys() {
        u8* out = keys_.data();
        if (seconds_.size() == 0) {
            for_each_key([&](unsigned key) { *out++ = static_cast<u8>(key); });
            return size_;
        }
        std::array<u32, 257> counts{};
        for_each_key([&](unsigned key) { ++counts[key]; });
        const auto cost = [&](unsigned key) {
            return counts[key] == 0 || counts[key + 1] == 0 ? 0 : counts[key] + counts[key + 1];
        };
        unsigned shared = 0;  // this key and the next get the same byte
        for (unsigned key = 1; key < 256; ++key) shared = cost(key) < cost(shared) ? key : shared;

        const bool both_occur = cost(shared) != 0;
        std::fill(seconds_.begin(), seconds_.end(), second_bytes{});
        for_each_key([&](unsigned key) {
            *out++ = static_cast<u8>(key - (key > shared ? 1 : 0));
            if (!both_occur || key - shared > 1) return;
            const auto offset = static_cast<size_t>(out - keys_.data());
            seconds_[offset / 64].bits |= u64{1} << offset % 64;
            *out++ = static_cast<u8>(key - shared);
        });
        return size_ + cost(shared);
    }

    /// Turns the suffix array of the keys' bytes into that of the leaf.
    void drop_second_bytes(size_t key_bytes) {
        u64 count = 0;
        for (second_bytes& word : seconds_) word.earlier = std::exchange(count, count + count_ones(word.bits));
        size_t row = 0;
        for (const saidx_t suffix : suffixes_.first(key_bytes)) {
            const auto offset = static_cast<u64>(suffix);
            const second_bytes& word = seconds_[offset / 64];
            if ((word.bits >> offset % 64 & 1) != 0) continue;
            suffixes_[row++] =
                static_cast<saidx_t>(offset - word.earlier - count_ones(word.bits & low_mask(offset % 64)));
        }
    }

    /// Writes the leaf's BWT, rows and lt bits, which are all that is kept of its suffix array.
    void store(section leaf) {
        const span<const saidx_t> suffixes = suffixes_.first(size_);
        const auto first_row = static_cast<size_t>(std::find(suffixes.begin(), suffixes.end(), 0) - suffixes.begin());
        work_->ends_of(leaf).first_row = first_row;
        const bytes smaller = keys_.first(size_);
        std::fill(smaller.begin(), smaller.end(), 0);
        for (const saidx_t offset : suffixes.first(first_row)) smaller[static_cast<size_t>(offset)] = 1;
        tiles_.set_lt_bits(smaller);  // their rows are still 0

        const bytes bwt = keys_.first(size_);
        const const_bytes before = text_.all();
        const sampling sampled = work_->sampled;
        const u64 between_sa_samples = work_->sizes.tile.sa_sample_distance - 1;
        for (size_t row = 0; row < suffixes.size(); ++row) {
            const auto offset = static_cast<size_t>(suffixes[row]);
            bwt[row] = before[offset];
            if (sampled.has(leaf.begin + offset) || (offset & between_sa_samples) == 0) keep_row(leaf, offset, row);
        }
        work_->bwt.write(leaf.begin, bwt);
        work_->tiles.write(leaf, tiles_);
    }

    void keep_row(section leaf, u64 offset, u64 row) const {
        const tile_layout& layout = work_->sizes.tile;
        const sampling& sampled = work_->sampled;
        const tile home = tiles_[offset / layout.symbols];
        const u64 position = leaf.begin + offset, inner = offset % layout.symbols;
        if (inner % layout.sa_sample_distance == 0) home.raise_row(inner / layout.sa_sample_distance, row);
        if (!sampled.has(position)) return;
        home.raise_row(layout.sa_samples + sampled.before(position) - sampled.before(position - inner), row);
    }

    sort_state* work_;
    io::read_ahead* ahead_;
    size_t size_ = 0;
    io::memory_share buckets_;
    io::buffer<u8> text_;  // the symbol before the leaf, then the leaf
    io::buffer<u8> keys_;
    io::buffer<second_bytes> seconds_;
    io::buffer<saidx_t> suffixes_;
    tile_buffer tiles_;
};

}  // namespace

void sort_leaves(sort_state& work, u64 first, u64 end) {
    const section whole = work.section_of(first, end);
    work.job.begin_phase("sort leaves", whole.size());
    const auto announce = [&](section leaf, io::read_ahead& ahead) {
        work.text.announce(leaf, ahead);
        work.tiles.announce(leaf, ahead);
    };
    work.for_each_range(whole, work.sizes.leaf_symbols, announce,
                        [&](io::read_ahead& ahead) { return leaf_sorter(work, work.section_of(0, 1).size(), ahead); });
    io::trim_heap();  // of divsufsort's buckets
}

}  // namespace plcp_em::bwt
