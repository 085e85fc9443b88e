// The LCP array in rank order from a BWT, in external memory.
#pragma once

#include <sdsl/plcp_em/cache.hpp>

namespace sdsl {

/// Writes `KEY_LCP`, at the narrowest width that holds its largest value.
///
/// Keys read, costs and errors are those of `construct_plcp_em`; the output adds its own size to the disk.
template <uint8_t t_width = 8>
plcp_em::report construct_lcp_em(cache_config& config, const plcp_em::options& options) {
    using namespace plcp_em::detail;
    return build_into_cache(plcp_em::build_lcp, alphabet_of<t_width>(), conf::KEY_LCP, config, options);
}

/// The same with default options, and with the signature of `construct_lcp_PHI` and its kin.
template <uint8_t t_width = 8>
void construct_lcp_em(cache_config& config) {
    construct_lcp_em<t_width>(config, {});
}

}  // namespace sdsl
