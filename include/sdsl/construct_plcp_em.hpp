// The succinct PLCP array from a BWT, in external memory.
// G. Tischler, Low Space External Memory Construction of the Succinct Permuted Longest Common Prefix Array, 2016.
#pragma once

#include <plcp_em/detail/index_job.hpp>
#include <sdsl/plcp_em/cache.hpp>

namespace sdsl {

/// Writes `KEY_PLCP`, which `plcp_vector` and `_lcp_support_sada` load.
///
/// Reads `KEY_BWT` (`t_width` 8) or `KEY_BWT_INT` (0). It is faster if the cache also holds the text, and one of
/// `KEY_ISA_SAMPLES`, `KEY_ISA` and `KEY_SA`. Takes O(n log^2 n log sigma) time at worst, O(n log sigma) bits of disk
/// and `ram_bytes` of RAM. Throws a `plcp_em::error`, and then leaves the cache as it was.
template <uint8_t t_width = 8>
plcp_em::report construct_plcp_em(cache_config& config, const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    return build_into_cache(plcp_em::build_plcp, alphabet_of<t_width>(), conf::KEY_PLCP, config, options);
}

/// Writes `KEY_PLCP_CIRCULAR`, which `plcp_vector` loads, from the BWT of a string's rotations.
///
/// The string has no terminator and may be a power. With no samples, ISA or SA in the cache, position 0 is the
/// smallest rotation. Keys read and costs are those of `construct_plcp_em`.
template <uint8_t t_width = 8>
plcp_em::report construct_circular_plcp_em(cache_config& config, const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    return build_into_cache(plcp_em::build_circular_plcp, alphabet_of<t_width>(), conf::KEY_PLCP_CIRCULAR, config,
                            options);
}

/// Writes `KEY_ISA_SAMPLES`. `ranks` holds ISA[0], ISA[rate], ISA[2 rate], ...
inline void store_isa_samples_to_cache(const int_vector<>& ranks, uint64_t rate, cache_config& config) {
    plcp_em::detail::cache_output output(conf::KEY_ISA_SAMPLES, config);
    if (rate == 0) throw plcp_em::input_error(output.target().name + ": the sample rate is 0; give 1 or more");
    plcp_em::detail::write_output(output.target(), [&](std::ostream& out) {
        ranks.serialize(out);
        write_member(rate, out);
    });
    output.commit();
}

}  // namespace sdsl
