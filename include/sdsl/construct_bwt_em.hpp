// The BWT of a byte text in external memory, with no suffix array.
// P. Ferragina, T. Gagie and G. Manzini, Lightweight Data Indexing and Compression in External Memory, 2012.
#pragma once

#include <sdsl/plcp_em/cache.hpp>

namespace sdsl {

/// Writes `KEY_BWT` and `KEY_ISA_SAMPLES` from `KEY_TEXT`, whose only 0 is its last symbol.
///
/// Takes O(n log sigma) bits of disk and `ram_bytes` of RAM; the time for each symbol grows with n / `ram_bytes`.
/// Throws a `plcp_em::error`, and then leaves the cache as it was.
inline plcp_em::report construct_bwt_em(cache_config& config, const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    const plcp_em::input_file text = require_cached(conf::KEY_TEXT, config, "store the text with its final 0 first");
    cache_output bwt(conf::KEY_BWT, config), samples(conf::KEY_ISA_SAMPLES, config);
    bwt.refuse_if_same(text);
    samples.refuse_if_same(text);
    plcp_em::report result =
        plcp_em::build_bwt(text, bwt.target(), samples.target(), caller_format, options_for(config, options));
    bwt.commit();
    samples.commit();
    return result;
}

}  // namespace sdsl
