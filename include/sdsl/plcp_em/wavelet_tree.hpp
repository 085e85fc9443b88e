// The wavelet tree and the alphabet of a CSA, serialized.
#pragma once

#include <algorithm>
#include <map>
#include <numeric>
#include <sdsl/plcp_em/bit_vectors.hpp>
#include <sdsl/plcp_em/rrr.hpp>
#include <sdsl/plcp_em/sources.hpp>
#include <sdsl/plcp_em/unchecked.hpp>
#include <sdsl/suffix_arrays.hpp>

namespace plcp_em::detail {

inline constexpr std::uint64_t sdsl_buffer_bytes = 64 << 10;

/// What the parts of one CSA are built from. Each form is made when a part first asks for it.
class bwt_forms {
  public:
    explicit bwt_forms(index_job& work) : work_(&work) {}

    const staged_file& private_copy() { return copy_ ? *copy_ : copy_.emplace(work_->private_bwt()); }
    /// Only of a BWT of bytes.
    const counted_bytes& counted() { return counted_ ? *counted_ : counted_.emplace(work_->count_bytes()); }

  private:
    index_job* work_;
    std::optional<staged_file> copy_;
    std::optional<counted_bytes> counted_;
};

template <class t_alphabet>
t_alphabet alphabet_in(index_job& work, const staged_file& bwt, std::uint64_t n) {
    sdsl::int_vector_buffer<t_alphabet::int_width> symbols(bwt.path(), std::ios::in, sdsl_buffer_bytes);
    if (symbols.size() != n) work.throw_damaged("alphabet");
    const t_alphabet built(symbols, n);
    return t_alphabet(built);  // in sdsl 3 only a copy or a move makes `int_alphabet` ready for queries
}

template <class t_alphabet>
staged_file stage_alphabet(index_job& work, const t_alphabet& symbols) {
    return work.write([&](std::ostream& out) { symbols.serialize(out, nullptr, ""); });
}

/// The members of `byte_alphabet`.
inline staged_file stage_alphabet(index_job& work, const counted_bytes& bwt) {
    const auto sigma = static_cast<std::uint16_t>(256 - std::count(bwt.counts.begin(), bwt.counts.end(), 0));
    sdsl::int_vector<8> code_of(256, 0), symbol_of(sigma, 0);
    sdsl::int_vector<64> smaller(sigma + 1U, 0);
    for (std::size_t symbol = 0, code = 0; symbol < 256; ++symbol) {
        if (bwt.counts[symbol] == 0) continue;
        code_of[symbol] = static_cast<std::uint8_t>(code);
        symbol_of[code] = static_cast<std::uint8_t>(symbol);
        smaller[code + 1] = smaller[code] + bwt.counts[symbol];
        ++code;
    }
    return work.write([&](std::ostream& out) {
        code_of.serialize(out);
        symbol_of.serialize(out);
        smaller.serialize(out);
        sdsl::write_member(sigma, out);
    });
}

/// `wt_huff` and the other prefix-code trees are built in RAM. The rest may write files, which sdsl does not check.
template <class t_wt>
inline constexpr bool writes_files = true;
template <class... t_args>
inline constexpr bool writes_files<sdsl::wt_pc<t_args...>> = false;

template <class t_wt>
inline constexpr bool is_gmr_rs = false;
template <class... t_args>
inline constexpr bool is_gmr_rs<sdsl::wt_gmr_rs<t_args...>> = true;

/// `wt_gmr_rs` takes time in proportion to sigma to tell a symbol, but its rank is quick.
template <class t_wt>
bool holds_symbol(const t_wt& tree, std::uint64_t rank, std::uint64_t symbol) {
    if (rank >= tree.size()) return false;
    if constexpr (is_gmr_rs<t_wt>) {
        return tree.rank(rank + 1, symbol) == tree.rank(rank, symbol) + 1;
    } else {
        return tree[rank] == symbol;
    }
}

template <class t_wt, class t_buffer>
t_wt wavelet_tree_of(t_buffer& symbols) {
    if constexpr (caller_format == sdsl_format::v2) {
        return t_wt(symbols, symbols.size());
    } else {
        return t_wt(symbols.begin(), symbols.end(), symbols.filename());  // files go beside this name
    }
}

template <class t_wt, std::uint8_t t_width>
staged_file stage_wavelet_tree_by_sdsl(index_job& work, const staged_file& bwt) {
    sdsl::int_vector_buffer<t_width> symbols(writes_files<t_wt> ? work.link_in_folder(bwt) : bwt.path(), std::ios::in,
                                             sdsl_buffer_bytes);
    if (writes_files<t_wt>) work.require_disk(symbols.size() * symbols.width() / 8);
    const constructor_watch watch(work, "wavelet tree");
    const t_wt tree = wavelet_tree_of<t_wt>(symbols);
    watch.check(bwt, alphabet_of<t_width>(),
                [&](std::uint64_t rank, std::uint64_t symbol) { return holds_symbol(tree, rank, symbol); });
    return stage(work, tree);
}

/// The ones before each inner node's bits, which follow from the counts of the symbols.
class node_ranks {
  public:
    node_ranks(const std::vector<wavelet_node>& nodes, const counted_bytes& bwt) {
        count_below(nodes, 0, bwt);
        std::uint64_t sum = 0;
        for (auto& [first_bit, ones] : ones_) sum += std::exchange(ones, sum);
    }
    std::uint64_t rank(std::uint64_t first_bit) const { return ones_.at(first_bit); }

  private:
    std::uint64_t count_below(const std::vector<wavelet_node>& nodes, std::size_t index, const counted_bytes& bwt) {
        const wavelet_node& node = nodes[index];
        if (node.is_leaf()) return bwt.counts[node.symbol];
        const std::uint64_t zeros = count_below(nodes, node.children[0], bwt);
        return zeros + (ones_[node.first_bit] = count_below(nodes, node.children[1], bwt));
    }

    std::map<std::uint64_t, std::uint64_t> ones_;
};

/// The tree's bits and their rank and select structures, from all the plain bits at once.
template <class t_wt>
staged_parts stage_tree_bits(index_job& work, const counted_bytes& bwt, const std::vector<wavelet_node>& nodes,
                             std::uint64_t size) {
    sdsl::bit_vector plain = zero_bits(work, size);
    work.fill_wavelet_tree(bwt, nodes, {plain.data(), 0, size});
    const typename t_wt::bit_vector_type bits(std::move(plain));
    return work.write_all({recipe_of(bits), support_of<typename t_wt::rank_1_type>(bits),
                           support_of<typename t_wt::select_1_type>(bits),
                           support_of<typename t_wt::select_0_type>(bits)});
}

/// The same for an `rrr_vector`, whose rank and select structures store nothing. It may be far smaller than the plain
/// bits, so those come a window at a time, each from a scan of the BWT.
template <class t_bits>
staged_parts stage_rrr_tree_bits(index_job& work, const counted_bytes& bwt, const std::vector<wavelet_node>& nodes,
                                 std::uint64_t size) {
    rrr_stager<t_bits> stager(work, size);
    // The index has room for a window as large as its classes, of which this is the least.
    constexpr std::uint64_t piece_bits = rrr_stager<t_bits>::piece_bits, most_windows = 32;
    const std::uint64_t pieces = std::max(8 * work.spare_ram_bytes(), size / most_windows) / piece_bits;
    sdsl::bit_vector window = zero_bits(work, std::min(std::max<std::uint64_t>(pieces, 1) * piece_bits, size));
    for (std::uint64_t first = 0; first < size; first += window.size()) {
        const std::uint64_t count = std::min(window.size(), size - first);
        if (first > 0) work.clear(window.data(), (count + 63) / 64);
        work.fill_wavelet_tree(bwt, nodes, {window.data(), first, first + count});
        stager.add(window.data(), count);
    }
    sdsl::util::clear(window);
    return stager.finish();
}

template <class t_wt, class t_bits = typename t_wt::bit_vector_type>
inline constexpr bool is_over_rrr =
    rrr_shape<t_bits>::exists&& std::is_same_v<typename t_wt::rank_1_type, typename t_bits::rank_1_type>&&
        std::is_same_v<typename t_wt::select_1_type, typename t_bits::select_1_type>&&
            std::is_same_v<typename t_wt::select_0_type, typename t_bits::select_0_type>;

/// The members of a `wt_pc` over bytes. sdsl gives the shape, and all workers fill in the bits.
template <class t_wt>
staged_parts stage_prefix_code_tree(index_job& work, const counted_bytes& bwt) {
    std::vector<std::uint64_t> counts(bwt.counts.begin(), bwt.counts.end());
    std::vector<sdsl::pc_node> code;
    t_wt::shape_type::construct_tree(counts, code);
    std::uint64_t size = 0;
    typename t_wt::tree_strat_type tree(code, size, nullptr);

    std::vector<wavelet_node> nodes;
    for (std::uint16_t node = 0; node < static_cast<std::uint16_t>(tree.size()); ++node) {
        nodes.push_back(tree.is_leaf(node)
                            ? wavelet_node{0, {}, static_cast<std::uint8_t>(tree.bv_pos_rank(node))}
                            : wavelet_node{tree.bv_pos(node), {tree.child(node, 0), tree.child(node, 1)}, 0});
    }
    tree.init_node_ranks(node_ranks(nodes, bwt));

    staged_parts parts;
    if constexpr (is_over_rrr<t_wt>) {
        parts = stage_rrr_tree_bits<typename t_wt::bit_vector_type>(work, bwt, nodes, size);
    } else {
        parts = stage_tree_bits<t_wt>(work, bwt, nodes, size);
    }
    parts.insert(parts.begin(), work.write([&](std::ostream& out) {
        sdsl::write_member(std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}), out);
        sdsl::write_member(std::uint64_t{tree.size() + 1} / 2, out);
    }));
    parts.push_back(stage(work, tree));
    return parts;
}

template <class t_wt, std::uint8_t t_width>
staged_parts stage_wavelet_tree(index_job& work, bwt_forms& bwt) {
    work.begin_phase("wavelet tree");
    if constexpr (!writes_files<t_wt> && t_width == 8) {
        return stage_prefix_code_tree<t_wt>(work, bwt.counted());
    } else {
        return {stage_wavelet_tree_by_sdsl<t_wt, t_width>(work, bwt.private_copy())};
    }
}

}  // namespace plcp_em::detail
