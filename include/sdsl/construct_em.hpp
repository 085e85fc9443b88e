// Compressed suffix arrays and trees on little disk and RAM: the stand-in for `sdsl::construct`.
#pragma once

#include <sdsl/plcp_em/cst.hpp>

namespace plcp_em::detail {

/// sdsl's indexes take no ready parts, but they load them. Staged parts also spare RAM a second copy of the index.
template <class t_index>
std::unique_ptr<t_index> load_index(index_job& work, const staged_parts& parts) {
    work.begin_phase("load index");
    auto index = std::make_unique<t_index>();
    work.read(parts, [&](std::istream& in) { index->load(in); });
    return index;
}

template <class t_index>
std::unique_ptr<t_index> load_index(index_job& /*work*/, std::unique_ptr<t_index> built) {
    return built;
}

inline staged_parts stage_index(index_job& /*work*/, staged_parts parts) {
    return parts;
}

template <class t_index>
staged_parts stage_index(index_job& work, const std::unique_ptr<t_index>& built) {
    return {stage(work, *built)};
}

template <class t_index>
constexpr alphabet alphabet_of_index() {
    using category = typename t_index::index_category;
    static_assert(std::is_same_v<category, sdsl::csa_tag> || std::is_same_v<category, sdsl::cst_tag>,
                  "plcp-em builds CSAs and CSTs");
    return alphabet_of<t_index::alphabet_category::WIDTH>();
}

/// Returns the index as its serialized parts, or else as an object that sdsl's constructor has made.
template <class t_index>
auto build_index(index_job& work, index_sources& sources) {
    if constexpr (std::is_same_v<typename t_index::index_category, sdsl::csa_tag>) {
        return stage_csa<t_index>(work, sources);
    } else if constexpr (has_streamed_parts<t_index>) {
        return stage_streamed_cst<t_index>(work, sources);
    } else {
        return build_cst_from_lcp_file<t_index>(work, sources);
    }
}

/// One of sdsl's RAM files, which goes with this object.
class ram_file {
  public:
    ram_file() = default;
    ram_file(const ram_file&) = delete;
    ~ram_file() { sdsl::ram_fs::remove(name_); }
    const std::string& name() const { return name_; }

  private:
    std::string name_ = sdsl::ram_file_name("plcp_em_" + std::to_string(reinterpret_cast<std::uintptr_t>(this)));
};

}  // namespace plcp_em::detail

namespace plcp_em {

/// Writes the file that `sdsl::store_to_file` would write for a CSA or CST of one linear string.
/// RAM is `ram_bytes` on top of the index's largest part, or of the whole index if sdsl's own constructor builds it.
template <class t_index>
report write_index(const inputs& from, const output_file& index, const options& settings = {}) {
    using namespace detail;
    index_job work(settings, caller_format, alphabet_of_index<t_index>());
    sdsl::cache_config no_cache(true, "/dev/null", "0");
    index_sources sources(work, no_cache);
    work.store(index, from, [&] { return stage_index(work, build_index<t_index>(work, sources)); });
    return work.finish();
}

}  // namespace plcp_em

namespace sdsl {

/// Fills `index`, a CSA or CST, as `construct(index, file, config, num_bytes)` does.
///
/// Starts from the cached BWT, else from the cached text, else from `file`. With `config.delete_files` the cache stays
/// as it was; without, it gains the text, BWT, ISA samples and PLCP or LCP file that the call made. RAM is `ram_bytes`
/// on top of the index. Throws a `plcp_em::error`, and then changes neither `index`
/// nor the cache.
template <class t_index>
plcp_em::report construct_em(t_index& index, const std::string& file, cache_config& config, uint8_t num_bytes = 0,
                             const plcp_em::options& options = {}) {
    using namespace plcp_em::detail;
    index_job work(options_for(config, options), caller_format, alphabet_of_index<t_index>());
    index_sources sources(work, config);
    sources.open(file, num_bytes);
    const std::unique_ptr<t_index> built = load_index<t_index>(work, build_index<t_index>(work, sources));
    sources.publish();
    plcp_em::report result = work.finish();
    move_index(*built, index);
    return result;
}

/// The same with a cache of its own, as `construct(index, file, num_bytes)`. By default scratch goes to the working
/// folder, or for a RAM file to $TMPDIR or /tmp. The name's type is deduced, so that `construct_em<T>` names one
/// function.
template <class t_index, class t_string>
plcp_em::report construct_em(t_index& index, const t_string& file, uint8_t num_bytes = 0,
                             const plcp_em::options& options = {}) {
    // Nothing is written under this id. sdsl's default one could name another program's files, and is not thread-safe.
    cache_config config(true, is_ram_file(file) ? "@" : "./", "plcp_em_uncached");
    return construct_em(index, file, config, num_bytes, options);
}

/// Fills `index` from `data` in memory, as `construct_im(index, data, num_bytes)` does. By default scratch goes to
/// $TMPDIR or /tmp.
template <class t_index, class t_data>
plcp_em::report construct_im_em(t_index& index, const t_data& data, uint8_t num_bytes = 0,
                                const plcp_em::options& options = {}) {
    const plcp_em::detail::ram_file text;
    store_to_file(data, text.name());
    return construct_em(index, text.name(), num_bytes, options);
}

}  // namespace sdsl
