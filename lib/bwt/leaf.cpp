// Sorting the suffixes that start in a leaf, with divsufsort, which sees only the leaf.
//
// Two such suffixes may agree until the later one reaches the pivot behind the leaf; the flag of the earlier one then
// decides. The flags are folded into the symbols (as in Kärkkäinen and Kempa's SAscan): with c the leaf's last symbol,
// each c becomes c + 1 unless a suffix smaller than the pivot follows, and larger symbols make room. These keys have
// 257 values. If all occur, the two neighbours that are rarest share a byte, and a second byte tells them apart.
#include <divsufsort.h>

#include <vector>

#include "bwt/steps.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

/// Which of 64 bytes of keys are second bytes, and how many came before.
struct second_bytes {
    u64 marks;
    u64 earlier;
};

/// The buffers of one worker.
class leaf_sorter {
  public:
    leaf_sorter(sort_state& work, size_t most_symbols)
        : work_(&work),
          buckets_(work.job.memory(), divsufsort_bytes),
          text_(work.job.memory(), 1 + most_symbols),
          smaller_(work.job.memory(), most_symbols + 1),
          keys_(work.job.memory(), most_symbols + most_symbols / 128 + 1),
          seconds_(work.job.memory(), words_for(keys_.size())),
          suffixes_(work.job.memory(), keys_.size()),
          sample_rows_(work.job.memory(), (most_symbols / sample_rate + 3) * work.sampled.per_32()) {}

    void sort(section leaf) {
        size_ = leaf.size();
        text_[0] = work_->text.before(leaf.begin);
        work_->text.read(leaf.begin, text_.all().subspan(1, size_));
        work_->smaller.read(leaf.begin, smaller_.first(size_));
        smaller_[size_] = 0;

        const size_t key_bytes = encode_keys();
        if (divsufsort(keys_.data(), suffixes_.data(), static_cast<saidx_t>(key_bytes)) != 0) {
            throw budget_error("the system refused RAM to divsufsort; lower ram_bytes (--mem)");
        }
        if (key_bytes > size_) drop_second_bytes(key_bytes);
        store(leaf);
    }

  private:
    /// Calls `visit(key)` for each position.
    template <class t_visit>
    void for_each_key(t_visit visit) const {
        const u8* const symbols = &text_[1];
        const u8* const next_is_smaller = &smaller_[1];
        const unsigned last = symbols[size_ - 1];
        for (size_t i = 0, size = size_; i < size; ++i) {
            visit(symbols[i] + (symbols[i] >= last + next_is_smaller[i] ? 1U : 0U));
        }
    }

    /// Returns the bytes that the keys take.
    size_t encode_keys() {
        u8* out = keys_.data();
        if (!work_->alphabet.back()) {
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
            seconds_[offset / 64].marks |= u64{1} << offset % 64;
            *out++ = static_cast<u8>(key - shared);
        });
        return size_ + cost(shared);
    }

    /// Turns the suffix array of the keys' bytes into that of the leaf.
    void drop_second_bytes(size_t key_bytes) {
        u64 count = 0;
        for (second_bytes& word : seconds_) word.earlier = std::exchange(count, count + count_ones(word.marks));
        size_t row = 0;
        for (const saidx_t suffix : suffixes_.first(key_bytes)) {
            const auto offset = static_cast<u64>(suffix);
            const second_bytes& word = seconds_[offset / 64];
            if ((word.marks >> offset % 64 & 1) != 0) continue;
            suffixes_[row++] =
                static_cast<saidx_t>(offset - word.earlier - count_ones(word.marks & low_mask(offset % 64)));
        }
    }

    /// Writes the leaf's BWT, rows and flags, which are all that is kept of its suffix array.
    void store(section leaf) {
        const span<const saidx_t> suffixes = suffixes_.first(size_);
        const bytes bwt = keys_.first(size_), smaller = smaller_.first(size_);
        const const_bytes before = text_.all();
        const sampling sampled = work_->sampled;
        const u64 first_slot = sampled.slot(leaf.begin);
        for (size_t row = 0; row < suffixes.size(); ++row) {
            const auto offset = static_cast<size_t>(suffixes[row]);
            bwt[row] = before[offset];
            if (sampled.has(leaf.begin + offset)) sample_rows_[sampled.slot(leaf.begin + offset) - first_slot] = row;
        }

        const auto first_row = static_cast<size_t>(std::find(suffixes.begin(), suffixes.end(), 0) - suffixes.begin());
        std::fill(smaller.begin(), smaller.end(), 0);
        for (const saidx_t offset : suffixes.first(first_row)) smaller[static_cast<size_t>(offset)] = 1;

        work_->notes_of(leaf).first_row = first_row;
        work_->bwt.write(leaf.begin, bwt);
        work_->rows.write(first_slot, sample_rows_.first(sampled.slot(leaf.end) - first_slot));
        work_->smaller.write(leaf.begin, smaller);
    }

    sort_state* work_;
    size_t size_ = 0;
    io::memory_share buckets_;
    io::buffer<u8> text_;  // the symbol before the leaf, then the leaf
    io::buffer<u8> smaller_, keys_;
    io::buffer<second_bytes> seconds_;
    io::buffer<saidx_t> suffixes_;
    io::buffer<u64> sample_rows_;
};

}  // namespace

void sort_leaves(sort_state& work) {
    work.job.begin_phase("sort leaves", work.text.size);
    std::vector<std::optional<leaf_sorter>> sorters(work.sizes.workers);
    work.job.parallel_for(work.sizes.workers, work.leaves.size(), [&](unsigned worker, size_t i) {
        if (!sorters[worker]) sorters[worker].emplace(work, work.section_of(0, 1).size());
        const section leaf = work.section_of(i, i + 1);
        sorters[worker]->sort(leaf);
        work.job.advance(leaf.size());
    });
}

}  // namespace plcp_em::bwt
