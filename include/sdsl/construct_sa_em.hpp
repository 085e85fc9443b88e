// The suffix array in external memory.
#pragma once

#include <sdsl/plcp_em/cache.hpp>

namespace sdsl {

/// Writes `KEY_SA` from `KEY_TEXT` (`t_width` 8) or `KEY_TEXT_INT` (0), as `construct_sa` does. If the cache holds the
/// BWT, that is used, and the text is not needed.
///
/// Costs and errors are those of `construct_bwt_em` and `construct_plcp_em`; the output adds its own size to the disk.
template <uint8_t t_width = 8>
plcp_em::report construct_sa_em(cache_config& config, const plcp_em::options& options) {
    using namespace plcp_em::detail;
    constexpr plcp_em::alphabet symbols = alphabet_of<t_width>();
    plcp_em::inputs from;
    if (find_cached(bwt_key(symbols), config)) {
        from = plcp_em::inputs_of(cached_bwt_files(symbols, config));
        from.sa.reset();
    } else {
        from.text = {require_cached(text_key(symbols), config, "store the text with its final 0 first")};
        from.cached_as = symbols;
    }
    cache_output sa(conf::KEY_SA, config);
    for (const plcp_em::input_file& text : from.text) sa.refuse_if_same(text);
    for (const auto& other : {from.bwt, from.isa}) sa.refuse_if_same(other);
    plcp_em::report result = plcp_em::write_sa(from, {{sa.target()}}, caller_format, options_for(config, options));
    sa.commit();
    return result;
}

/// The same with default options, and with the signature of `construct_sa`.
template <uint8_t t_width = 8>
void construct_sa_em(cache_config& config) {
    construct_sa_em<t_width>(config, {});
}

}  // namespace sdsl
