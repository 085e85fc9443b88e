// The members of `index_job` that build the bits of a wavelet tree over bytes, on all threads.
#include "api/open_inputs.hpp"
#include "lf/alphabet.hpp"
#include "lf/kernels.hpp"
#include "plcp_em/detail/index_job.hpp"

namespace plcp_em::detail {
namespace {

constexpr size_t block_symbols = 32 * kib;
constexpr u64 worker_bytes = 512 * kib;

/// ORs `count` bits into `words` from bit `first` on. Only the first and last word may be another thread's too.
void or_bits(const u64* bits, size_t count, u64* words, u64 first) {
    const size_t shift = first % 64, last = (shift + count - 1) / 64;
    u64* const to = words + first / 64;
    const auto shifted = [&](size_t i) {
        return (i < words_for(count) ? bits[i] << shift : 0) | (i > 0 ? bits[i - 1] >> 1 >> (63 - shift) : 0);
    };
    __atomic_fetch_or(to, shifted(0), __ATOMIC_RELAXED);
    for (size_t i = 1; i < last; ++i) to[i] = bits[i] << shift | bits[i - 1] >> 1 >> (63 - shift);
    __atomic_fetch_or(to + last, shifted(last), __ATOMIC_RELAXED);
}

/// Sends the blocks of one part down the tree.
class tree_filler {
  public:
    /// `before` counts the symbols of the earlier parts, and `own` those of this one.
    tree_filler(io::memory_budget& budget, const std::vector<wavelet_node>& nodes, const counted_bytes::table& before,
                const counted_bytes::table& own, u64* words)
        : nodes_(&nodes), places_(nodes.size()), words_(words), sides_(budget, block_symbols / 64) {
        for (io::buffer<u8>& each : symbols_) each = io::buffer<u8>(budget, block_symbols + 256 * lf::slack_bytes);
        number_leaves(0, before, own);
    }

    /// Returns false if the part has more of a symbol than was counted.
    bool add(const_bytes symbols) {
        cpu_->map_symbols(symbols, leaf_of_, symbols_[0].data());
        const lf::byte_counts counts = cpu_->count_symbols(symbols_[0].first(symbols.size()), symbols_[1].data());
        for (size_t leaf = 0; leaf < counts.size(); ++leaf) starts_[leaf + 1] = starts_[leaf] + counts[leaf];
        return split(0, 0);
    }

  private:
    struct place {
        size_t first_leaf, end_leaf;
        u64 next_bit, end_bit;  // from the node's first
    };

    void number_leaves(size_t index, const counted_bytes::table& before, const counted_bytes::table& own) {
        const wavelet_node& node = (*nodes_)[index];
        if (node.is_leaf()) {
            leaf_of_[node.symbol] = static_cast<u8>(leaves_++);
            places_[index] = {leaves_ - 1, leaves_, before[node.symbol], before[node.symbol] + own[node.symbol]};
            return;
        }
        for (const size_t child : node.children) number_leaves(child, before, own);
        const place &left = places_[node.children[0]], &right = places_[node.children[1]];
        places_[index] = {left.first_leaf, right.end_leaf, left.next_bit + right.next_bit,
                          left.end_bit + right.end_bit};
    }

    u8* symbols_of(size_t index, size_t depth) const {
        const size_t leaf = places_[index].first_leaf;
        return &symbols_[depth % 2][starts_[leaf] + leaf * lf::slack_bytes];
    }

    bool split(size_t index, size_t depth) {
        const wavelet_node& node = (*nodes_)[index];
        place& own = places_[index];
        const size_t count = starts_[own.end_leaf] - starts_[own.first_leaf];
        if (node.is_leaf() || count == 0) return true;
        if (count > own.end_bit - own.next_bit) return false;
        const auto [left, right] = node.children;
        cpu_->split_symbols({symbols_of(index, depth), count}, static_cast<u8>(places_[right].first_leaf),
                            sides_.data(), symbols_of(left, depth + 1), symbols_of(right, depth + 1));
        or_bits(sides_.data(), count, words_, node.first_bit + own.next_bit);
        own.next_bit += count;
        return split(left, depth + 1) && split(right, depth + 1);
    }

    const lf::kernels* cpu_ = &lf::best_kernels();
    const std::vector<wavelet_node>* nodes_;
    std::vector<place> places_;
    u64* words_;
    io::buffer<u64> sides_;
    std::array<io::buffer<u8>, 2> symbols_;  // leaf numbers; a node reads one and writes its children to the other
    lf::byte_map leaf_of_{};
    std::array<size_t, 257> starts_{};  // of each leaf's symbols in the block
    size_t leaves_ = 0;
};

}  // namespace

counted_bytes index_job::count_bytes() {
    const format::packed_array& bwt = string_->bwt();
    const u64 parts = std::clamp<u64>(std::min(job_->memory().free_bytes() / worker_bytes, bwt.size / block_symbols), 1,
                                      job_->threads());
    counted_bytes result{{}, std::vector<counted_bytes::table>(parts)};
    job_->parallel(static_cast<unsigned>(parts), [&](unsigned part) {
        result.of_parts[part] = lf::count_bytes(*job_, bwt, bwt.size * part / parts, bwt.size * (part + 1) / parts);
    });
    for (const counted_bytes::table& counts : result.of_parts) {
        for (size_t symbol = 0; symbol < counts.size(); ++symbol) result.counts[symbol] += counts[symbol];
    }
    return result;
}

void index_job::fill_wavelet_tree(const counted_bytes& bwt, const std::vector<wavelet_node>& nodes,
                                  std::uint64_t* words) {
    const format::packed_array& array = string_->bwt();
    const size_t parts = bwt.of_parts.size();
    job_->parallel(static_cast<unsigned>(parts), [&](unsigned part) {
        counted_bytes::table before{};
        for (size_t i = 0; i < part * before.size(); ++i)
            before[i % before.size()] += bwt.of_parts[i / before.size()][i % before.size()];
        tree_filler filler(job_->memory(), nodes, before, bwt.of_parts[part], words);
        format::array_reader in(job_->memory(), array, block_symbols);
        const u64 end = array.size * (part + 1) / parts;
        for (u64 first = array.size * part / parts; first < end; first += block_symbols) {
            if (!filler.add(in.bytes_from(first, end))) format::throw_changed(array.name());
        }
    });
}

}  // namespace plcp_em::detail
