// The serialized parts of a CST.
#pragma once

#include <sdsl/plcp_em/csa.hpp>
#include <sdsl/plcp_em/parentheses.hpp>
#include <sdsl/plcp_em/topology.hpp>
#include <sdsl/suffix_trees.hpp>

namespace plcp_em::detail {

/// The parentheses of `t_cst`, their support, and what stands behind those.
template <class t_cst>
staged_parts stage_parentheses(index_job& work, const sdsl::bit_vector& bits, const std::vector<part_recipe>& behind) {
    std::vector<part_recipe> recipes = parentheses_support<typename t_cst::bp_support_type>::recipes(bits);
    recipes.insert(recipes.begin(), recipe_of(bits));
    recipes.insert(recipes.end(), behind.begin(), behind.end());
    return work.write_all(recipes);
}

/// What follows the LCP part in `t_cst`. Only `cst_sct3` and `cst_sada` have a `stage_from`.
template <class t_cst>
struct topology_part {
    static constexpr bool exists = false;
};

template <class... t_args>
struct topology_part<sdsl::cst_sct3<t_args...>> {
    using cst_type = sdsl::cst_sct3<t_args...>;
    static constexpr bool exists = true;

    static staged_parts stage_from(index_job& work, const cartesian_tree& tree) {
        const typename cst_type::bv_type& first_child = tree.first_child;
        return stage_parentheses<cst_type>(
            work, tree.parentheses,
            {recipe_of(first_child), support_of<typename cst_type::rank_type>(first_child),
             support_of<typename cst_type::sel_type>(first_child),
             [&](std::ostream& out) { sdsl::write_member(tree.nodes(), out); }});
    }
};

template <class... t_args>
struct topology_part<sdsl::cst_sada<t_args...>> {
    using cst_type = sdsl::cst_sada<t_args...>;
    static constexpr bool exists = true;

    static staged_parts stage_from(index_job& work, const cartesian_tree& tree) {
        const sdsl::bit_vector parentheses = suffix_tree_parentheses(tree);
        return stage_parentheses<cst_type>(work, parentheses,
                                           {support_of<typename cst_type::rank_10_type>(parentheses),
                                            support_of<typename cst_type::select_10_type>(parentheses)});
    }
};

/// The LCP part, for the classes that are made from the PLCP file.
template <class t_lcp>
struct plcp_part {
    static constexpr bool exists = false;
};

template <class t_csa, class t_bits, class t_select>
struct plcp_part<sdsl::_lcp_support_sada<t_csa, t_bits, t_select>> {
    static constexpr bool exists = true;

    static staged_file stage_from(index_job& work, const staged_file& plcp) {
        if constexpr (std::is_same_v<t_select, sdsl::bit_vector::select_1_type>) {
            return plcp;
        } else {
            sdsl::bit_vector plain;
            work.read({plcp}, [&](std::istream& in) {
                plain.load(in);
                in.ignore(std::numeric_limits<std::streamsize>::max());
            });
            const t_bits bits(std::move(plain));
            return stage(work, bits, t_select(&bits));
        }
    }
};

template <class t_cst>
inline constexpr bool has_streamed_parts = topology_part<t_cst>::exists&& plcp_part<typename t_cst::lcp_type>::exists;

/// One run of the engine gives the PLCP file, the samples and the LCP values, which are never stored.
template <class t_cst>
staged_parts stage_streamed_cst(index_job& work, index_sources& sources) {
    const staged_file plcp = work.create();
    std::unique_ptr<cartesian_tree_builder> shape;
    index_request request;
    request.plcp = plcp.output();
    request.on_start = [&](std::uint64_t n) {
        cartesian_tree zeros;
        zeros.parentheses = zero_bits(work, 2 * n);
        zeros.first_child = zero_bits(work, n);
        shape = std::make_unique<cartesian_tree_builder>(std::move(zeros));
    };
    request.on_lcp = [&](const std::uint64_t* values, std::size_t count) { shape->add(values, count); };
    const auto csa = walk<typename t_cst::csa_type>(work, std::move(request));
    sources.add(sdsl::conf::KEY_PLCP, plcp);

    work.begin_phase("topology");
    const staged_parts topology = topology_part<t_cst>::stage_from(work, shape->finish());
    shape.reset();
    const staged_file lcp = plcp_part<typename t_cst::lcp_type>::stage_from(work, plcp);
    return joined(joined(csa->stage_all(work, sources), {lcp}), topology);
}

/// `lcp_bitcompressed<>` keeps the width of its input file, so it gets the one that `sdsl::construct` would write.
template <class t_cst>
staged_file at_sdsl_width(index_job& work, const staged_file& lcp, std::uint64_t n) {
    if constexpr (std::is_same_v<typename t_cst::lcp_type, sdsl::lcp_bitcompressed<>>) {
        if (n == 1) return work.copy_vector(lcp.input(), 64);
        if (t_cst::alphabet_category::WIDTH == 8) return work.copy_vector(lcp.input(), width_for(n));
    }
    return lcp;
}

/// The LCP classes that sdsl builds in RAM. The others go through files, which it does not check.
template <class t_lcp>
inline constexpr bool lcp_writes_files = true;
template <std::uint8_t t_width>
inline constexpr bool lcp_writes_files<sdsl::lcp_bitcompressed<t_width>> = false;
template <std::uint8_t t_width>
inline constexpr bool lcp_writes_files<sdsl::lcp_byte<t_width>> = false;
template <class t_vector>
inline constexpr bool lcp_writes_files<sdsl::lcp_vlc<t_vector>> = false;  // lcp_dac too

template <class t_index>
void move_index(t_index& from, t_index& to) {
    if constexpr (caller_format == sdsl_format::v2) {
        to.swap(from);  // its moves copy some parts, and leave others pointing at the source
    } else {
        to = std::move(from);
    }
}

/// Any other tree is built by its own constructor, from an LCP file and the finished CSA.
template <class t_cst>
std::unique_ptr<t_cst> build_cst_from_lcp_file(index_job& work, index_sources& sources) {
    using csa_type = typename t_cst::csa_type;
    const staged_file lcp = work.stage_lcp();
    const std::uint64_t n = work.n();
    sources.add(sdsl::conf::KEY_LCP, lcp);

    const std::string csa_key = std::string(sdsl::conf::KEY_CSA) + "_" + sdsl::util::class_to_hash(csa_type());
    std::map<std::string, staged_file> files{{csa_key, work.join(stage_csa<csa_type>(work, sources))}};
    work.begin_phase("tree");
    files[sdsl::conf::KEY_LCP] = at_sdsl_width<t_cst>(work, lcp, n);
    files[bwt_key(work.symbols())] = work.private_bwt();
    sdsl::cache_config config = private_cache(work, files);
    if (lcp_writes_files<typename t_cst::lcp_type>) work.require_disk(n / 2);
    auto cst = std::make_unique<t_cst>();
    const constructor_watch watch(work, "LCP part");
    move_index(*std::make_unique<t_cst>(config), *cst);  // in sdsl 2 only this ties the LCP part to its tree

    if (cst->size() != n) work.throw_damaged("tree");
    if constexpr (topology_part<t_cst>::exists && lcp_writes_files<typename t_cst::lcp_type>) {
        watch.check(lcp, alphabet::integers,
                    [&](std::uint64_t rank, std::uint64_t value) { return rank == 0 || cst->lcp[rank] == value; });
    }
    return cst;
}

}  // namespace plcp_em::detail
