// The members of `index_job` that build the bits of a wavelet tree over bytes, on all threads.
#include "api/open_inputs.hpp"
#include "format/byte_order.hpp"
#include "io/job.hpp"
#include "lf/kernels/kernels.hpp"
#include "lf/trees/alphabet.hpp"
#include "plcp_em/detail/index_job.hpp"

namespace plcp_em::detail {
namespace {

constexpr size_t block_symbols = 32 * kib;
constexpr u64 worker_bytes = 512 * kib;

/// ORs `count` bits, from bit `skipped` of `bits` on, into `words` from bit `first` on. Only the first and last word
/// may be another thread's too. May load a word past the bits.
void or_bits(const u64* bits, size_t skipped, size_t count, u64* words, u64 first) {
    const auto* const from = reinterpret_cast<const u8*>(bits);
    const size_t front = std::min<size_t>(count, 64 - first % 64);
    u64* to = words + first / 64;
    __atomic_fetch_or(to++, (load_bits(from, skipped) & low_mask(front)) << first % 64, __ATOMIC_RELAXED);
    size_t done = front;
    for (; done + 64 <= count; done += 64) *to++ = load_bits(from, skipped + done);
    if (done < count) __atomic_fetch_or(to, load_bits(from, skipped + done) & low_mask(count - done), __ATOMIC_RELAXED);
}

/// Sends the blocks of one part down the tree.
class tree_filler {
  public:
    /// `before` counts the symbols of the earlier parts, and `own` those of this one.
    tree_filler(io::memory_budget& budget, const std::vector<wavelet_node>& nodes, const counted_bytes::table& before,
                const counted_bytes::table& own, const bit_window& window)
        : nodes_(&nodes), places_(nodes.size()), window_(window), sides_(budget, block_symbols / 64 + 2) {
        for (io::buffer<u8>& each : symbols_) each = io::buffer<u8>(budget, block_symbols + 256 * lf::slack_bytes);
        number_leaves(0, before, own);
    }

    /// Whether any bit that the part has left lies in the window.
    bool has_work() const { return reaches_window(0); }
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

    bool reaches_window(size_t index) const {
        const wavelet_node& node = (*nodes_)[index];
        if (node.is_leaf()) return false;
        const place& own = places_[index];
        return std::max(node.first_bit + own.next_bit, window_.first) <
                   std::min(node.first_bit + own.end_bit, window_.end) ||
               reaches_window(node.children[0]) || reaches_window(node.children[1]);
    }

    u8* symbols_of(size_t index, size_t depth) const {
        const size_t leaf = places_[index].first_leaf;
        return &symbols_[depth % 2][starts_[leaf] + leaf * lf::slack_bytes];
    }

    bool split(size_t index, size_t depth) {
        const wavelet_node& node = (*nodes_)[index];
        place& own = places_[index];
        const size_t count = starts_[own.end_leaf] - starts_[own.first_leaf];
        if (count == 0 || !reaches_window(index)) return true;
        if (count > own.end_bit - own.next_bit) return false;
        const auto [left, right] = node.children;
        cpu_->split_symbols({symbols_of(index, depth), count}, static_cast<u8>(places_[right].first_leaf),
                            sides_.data(), symbols_of(left, depth + 1), symbols_of(right, depth + 1));
        const u64 start = node.first_bit + own.next_bit;
        const u64 first = std::max(start, window_.first), end = std::min(start + count, window_.end);
        if (first < end) or_bits(sides_.data(), first - start, end - first, window_.words, first - window_.first);
        own.next_bit += count;
        return split(left, depth + 1) && split(right, depth + 1);
    }

    const lf::kernels* cpu_ = &lf::best_kernels();
    const std::vector<wavelet_node>* nodes_;
    std::vector<place> places_;
    bit_window window_;
    io::buffer<u64> sides_;
    std::array<io::buffer<u8>, 2> symbols_;  // leaf numbers; a node reads one and writes its children to the other
    lf::byte_map leaf_of_{};
    std::array<size_t, 257> starts_{};  // of each leaf's symbols in the block
    size_t leaves_ = 0;
};

}  // namespace

counted_bytes index_job::count_bytes() {
    const format::packed_array& bwt = string_->bwt();
    const std::vector<lf::byte_totals> parts = lf::count_bytes(*job_, bwt, format::split_scan(*job_, bwt.size));
    return {format::sum_of(parts), parts};
}

std::uint64_t index_job::spare_ram_bytes() const {
    const u64 free_bytes = job_->memory().free_bytes();
    return free_bytes - std::min(free_bytes, (job_->threads() + 1) * worker_bytes);
}

void index_job::fill_wavelet_tree(const counted_bytes& bwt, const std::vector<wavelet_node>& nodes,
                                  const bit_window& window) {
    const format::packed_array& array = string_->bwt();
    const size_t parts = bwt.of_parts.size();
    job_->parallel(static_cast<unsigned>(parts), [&](unsigned part) {
        counted_bytes::table before{};
        for (size_t i = 0; i < part * before.size(); ++i)
            before[i % before.size()] += bwt.of_parts[i / before.size()][i % before.size()];
        tree_filler filler(job_->memory(), nodes, before, bwt.of_parts[part], window);
        format::array_reader in(job_->memory(), array, block_symbols);
        const u64 end = array.size * (part + 1) / parts;
        for (u64 first = array.size * part / parts; first < end && filler.has_work(); first += block_symbols) {
            if (!filler.add(in.bytes_from(first, end))) format::throw_changed(array.name());
        }
    });
}

}  // namespace plcp_em::detail
