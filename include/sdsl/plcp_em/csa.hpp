// The serialized parts of a CSA. Each is staged as soon as it is built, so that RAM holds one at a time.
#pragma once

#include <sdsl/plcp_em/psi.hpp>
#include <sdsl/plcp_em/samples.hpp>
#include <sdsl/plcp_em/wavelet_tree.hpp>

namespace plcp_em::detail {

inline staged_parts joined(staged_parts front, const staged_parts& back) {
    front.insert(front.end(), back.begin(), back.end());
    return front;
}

// A `csa_builder` gathers pairs as a `sampler` does, and then stages the parts in the order in which `load` reads them.

/// Any CSA that only sdsl knows how to build, such as `csa_bitcompressed`. It gets files of SA, BWT and text.
template <class t_csa>
class csa_builder : public whole_suffix_array {
  public:
    using whole_suffix_array::whole_suffix_array;

    staged_parts stage_all(index_job& work, index_sources& /*sources*/) {
        work.begin_phase("CSA");
        const staged_file bwt = work.private_bwt(), text = stage_text(work, bwt), sa = unload(work);
        sdsl::cache_config config =
            private_cache(work, {{bwt_key(symbols), bwt}, {text_key(symbols), text}, {sdsl::conf::KEY_SA, sa}});
        const constructor_watch watch(work, "CSA");
        const t_csa csa(config);
        watch.check(sa, alphabet::integers, [&](std::uint64_t rank, std::uint64_t position) {
            return rank < csa.size() && csa[rank] == position;
        });
        return {stage(work, csa)};
    }

  private:
    static constexpr std::uint8_t width = t_csa::alphabet_category::WIDTH;
    static constexpr alphabet symbols = alphabet_of<width>();

    staged_file stage_text(index_job& work, const staged_file& bwt) const {
        sdsl::int_vector<width> text;
        work.read({bwt}, [&](std::istream& in) { text.load(in); });  // for its size and width
        work.for_each(bwt, symbols, [&](std::uint64_t rank, std::uint64_t symbol) {
            const std::uint64_t position = positions()[rank];
            text[(position == 0 ? text.size() : position) - 1] =
                static_cast<typename decltype(text)::value_type>(symbol);
        });
        return stage(work, text);
    }
};

/// `csa_wt` and `csa_sada`: the wavelet tree or psi, the samples, the alphabet.
template <class t_csa>
class sampled_csa_builder {
  public:
    static void ask(index_request& request) { samples_for<t_csa>::ask(request); }
    explicit sampled_csa_builder(std::uint64_t n) : n_(n), samples_(std::in_place, n) {}
    void add(std::uint64_t rank, std::uint64_t position) { samples_->add(rank, position); }

    staged_parts stage_all(index_job& work, index_sources& sources) {
        using alphabet_type = typename t_csa::alphabet_type;
        work.begin_phase("CSA");
        const staged_parts samples = samples_->stage_all(work, sources);
        samples_.reset();
        bwt_forms bwt(work);
        staged_parts core;
        staged_file last;
        if constexpr (std::is_same_v<typename t_csa::extract_category, sdsl::lf_tag>) {
            if constexpr (std::is_same_v<alphabet_type, sdsl::byte_alphabet>) {
                last = stage_alphabet(work, bwt.counted());
            } else {
                last = stage_alphabet(work, alphabet_in<alphabet_type>(work, bwt.private_copy(), n_));
            }
            core = stage_wavelet_tree<typename t_csa::wavelet_tree_type, alphabet_type::int_width>(work, bwt);
        } else {
            const auto symbols = alphabet_in<alphabet_type>(work, bwt.private_copy(), n_);
            core = {stage_psi<typename t_csa::enc_vector_type>(work, bwt.private_copy(), symbols)};
            last = stage_alphabet(work, symbols);
        }
        return joined(joined(core, samples), {last});
    }

  private:
    std::uint64_t n_;
    std::optional<samples_for<t_csa>> samples_;
};

template <class t_wt, std::uint32_t t_sa_rate, std::uint32_t t_isa_rate, class... t_rest>
class csa_builder<sdsl::csa_wt<t_wt, t_sa_rate, t_isa_rate, t_rest...>>
    : public sampled_csa_builder<sdsl::csa_wt<t_wt, t_sa_rate, t_isa_rate, t_rest...>> {
    using csa_builder::sampled_csa_builder::sampled_csa_builder;
};

template <class t_psi, std::uint32_t t_sa_rate, std::uint32_t t_isa_rate, class... t_rest>
class csa_builder<sdsl::csa_sada<t_psi, t_sa_rate, t_isa_rate, t_rest...>>
    : public sampled_csa_builder<sdsl::csa_sada<t_psi, t_sa_rate, t_isa_rate, t_rest...>> {
    using csa_builder::sampled_csa_builder::sampled_csa_builder;
};

/// Runs the engine for the samples of `t_csa` and for whatever `request` asks already. Returns the builder.
template <class t_csa>
std::unique_ptr<csa_builder<t_csa>> walk(index_job& work, index_request request = {}) {
    std::unique_ptr<csa_builder<t_csa>> builder;
    csa_builder<t_csa>::ask(request);
    request.format = caller_format;
    request.on_start = [&builder, forward = std::move(request.on_start)](std::uint64_t n) {
        builder = std::make_unique<csa_builder<t_csa>>(n);
        if (forward) forward(n);
    };
    request.on_sample = [&](std::uint64_t rank, std::uint64_t position) { builder->add(rank, position); };
    work.serve(request);
    work.keep_only_bwt();
    return builder;
}

template <class t_csa>
staged_parts stage_csa(index_job& work, index_sources& sources) {
    const auto builder = walk<t_csa>(work);
    return builder->stage_all(work, sources);
}

}  // namespace plcp_em::detail
