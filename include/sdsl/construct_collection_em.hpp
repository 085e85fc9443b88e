// The BWT, PLCP, LCP and document arrays of a collection of strings, in external memory.
//
// In the cached text and BWT a 0 ends each string. These terminators sort by string, and match nothing.
// Costs and errors are those of `construct_bwt_em` and `construct_plcp_em`.
#pragma once

#include <sdsl/plcp_em/cache.hpp>

namespace plcp_em::detail {

/// Runs `write(inputs, first, second, settings)` from the cached BWT, and the text if there is one, to two entries.
template <class t_write>
report build_from_collection(alphabet symbols, const char* first_key, const char* second_key,
                             sdsl::cache_config& config, const options& settings, t_write write) {
    const bwt_files files = cached_bwt_files(symbols, config);
    inputs from = inputs_of({files.bwt, symbols, files.text});
    from.shape = string_shape::collection;
    cache_output first(first_key, config), second(second_key, config);
    for (const cache_output* output : {&first, &second}) {
        output->refuse_if_same(files.bwt);
        output->refuse_if_same(files.text);
    }
    report result = write(from, first.target(), second.target(), options_for(config, settings));
    first.commit();
    second.commit();
    return result;
}

}  // namespace plcp_em::detail

namespace sdsl {

/// Writes `KEY_BWT` from `KEY_TEXT` (`t_width` 8), or `KEY_BWT_INT` from `KEY_TEXT_INT` (0).
template <uint8_t t_width = 8>
plcp_em::report construct_collection_bwt_em(cache_config& config, const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    constexpr plcp_em::alphabet symbols = alphabet_of<t_width>();
    plcp_em::inputs from{{require_cached(text_key(symbols), config, "store the strings with a 0 behind each first")}};
    from.shape = plcp_em::string_shape::collection;
    from.cached_as = symbols;
    cache_output bwt(bwt_key(symbols), config);
    bwt.refuse_if_same(from.text[0]);
    plcp_em::report result = plcp_em::write_bwt(from, {bwt.target()}, caller_format, options_for(config, options));
    bwt.commit();
    return result;
}

/// Writes `KEY_PLCP_COLLECTION`, which `plcp_vector` loads, and the `int_vector<>` `KEY_STRING_LENGTHS`.
/// Reads `KEY_BWT` (`t_width` 8) or `KEY_BWT_INT` (0), and is faster if the cache also holds the text.
template <uint8_t t_width = 8>
plcp_em::report construct_collection_plcp_em(cache_config& config, const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    return build_from_collection(alphabet_of<t_width>(), conf::KEY_PLCP_COLLECTION, conf::KEY_STRING_LENGTHS, config,
                                 options,
                                 [](const auto& from, const auto& plcp, const auto& lengths, const auto& settings) {
                                     return plcp_em::write_plcp(from, {plcp, lengths}, caller_format, settings);
                                 });
}

/// Writes the `int_vector<>`s `KEY_LCP` and `KEY_DA`, from the same keys.
template <uint8_t t_width = 8>
plcp_em::report construct_collection_lcp_em(cache_config& config, const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    return build_from_collection(
        alphabet_of<t_width>(), conf::KEY_LCP, conf::KEY_DA, config, options,
        [](const auto& from, const auto& lcp, const auto& da, const auto& settings) {
            return plcp_em::write_lcp(from, {{lcp}, plcp_em::array_output{da}}, caller_format, settings);
        });
}

}  // namespace sdsl
