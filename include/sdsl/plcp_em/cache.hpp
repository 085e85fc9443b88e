// Between sdsl's `cache_config` and the engine's plain files.
// Everything in this folder and in `plcp_em::detail` serves the templates in <sdsl/*_em.hpp>, and may change.
#pragma once

#include <unistd.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <plcp_em/engine.hpp>
#include <sdsl/int_vector.hpp>

namespace sdsl::conf {

inline constexpr char KEY_PLCP[] = "plcp";
inline constexpr char KEY_PLCP_CIRCULAR[] = "plcp_circular";
inline constexpr char KEY_ISA_SAMPLES[] = "isa_samples";
inline constexpr char KEY_PLCP_COLLECTION[] = "plcp_collection";
inline constexpr char KEY_STRING_LENGTHS[] = "string_lengths";
inline constexpr char KEY_DA[] = "da";

}  // namespace sdsl::conf

namespace plcp_em::detail {

// The generation is read off the headers in use, since both may be on the include path.
template <class t_vector, class = void>
inline constexpr sdsl_format format_of = sdsl_format::v2;
template <class t_vector>
inline constexpr sdsl_format format_of<t_vector, std::void_t<decltype(&t_vector::shrink_to_fit)>> = sdsl_format::v3;

inline constexpr sdsl_format caller_format = format_of<sdsl::bit_vector>;

template <std::uint8_t t_width>
constexpr alphabet alphabet_of() {
    static_assert(t_width == 8 || t_width == 0, "t_width is 8 for bytes and 0 for integers");
    return t_width == 8 ? alphabet::bytes : alphabet::integers;
}

constexpr const char* text_key(alphabet symbols) {
    return symbols == alphabet::bytes ? sdsl::conf::KEY_TEXT : sdsl::conf::KEY_TEXT_INT;
}

constexpr const char* bwt_key(alphabet symbols) {
    return symbols == alphabet::bytes ? sdsl::conf::KEY_BWT : sdsl::conf::KEY_BWT_INT;
}

/// A file on disk, or one of sdsl's RAM files.
inline input_file input_named(const std::string& name) {
    if (!sdsl::is_ram_file(name)) return {name};
    if (!sdsl::ram_fs::exists(name)) throw input_error(name + ": there is no such RAM file; check the name");
    const auto& contents = sdsl::ram_fs::content(name);
    return {name, std::string_view(contents.data(), contents.size())};
}

/// Unlike `cache_file_exists`, this finds a file that cannot be read too, so that it is reported and not passed over.
inline std::optional<input_file> find_cached(const std::string& key, const sdsl::cache_config& config) {
    const std::string name = sdsl::cache_file_name(key, config);
    const bool exists = sdsl::is_ram_file(name) ? sdsl::ram_fs::exists(name) : ::access(name.c_str(), F_OK) == 0;
    return exists ? std::optional(input_named(name)) : std::nullopt;
}

inline input_file require_cached(const std::string& key, const sdsl::cache_config& config, const std::string& remedy) {
    if (auto found = find_cached(key, config)) return *found;
    throw input_error(sdsl::cache_file_name(key, config) + ": the cache has no file under the key '" + key + "'; " +
                      remedy + ", or name the file in config.file_map");
}

/// The BWT, and whatever else of use the cache holds.
inline bwt_files cached_bwt_files(alphabet symbols, const sdsl::cache_config& config) {
    return {require_cached(bwt_key(symbols), config, "construct the BWT first, with the same t_width"),
            symbols,
            find_cached(text_key(symbols), config),
            find_cached(sdsl::conf::KEY_ISA_SAMPLES, config),
            find_cached(sdsl::conf::KEY_ISA, config),
            find_cached(sdsl::conf::KEY_SA, config)};
}

/// A cache entry in the making. The engine puts a file on disk in place; a RAM file is collected here.
class cache_output {
  public:
    cache_output(std::string key, sdsl::cache_config& config)
        : key_(std::move(key)), name_(sdsl::cache_file_name(key_, config)), config_(&config) {
        if (sdsl::is_ram_file(name_)) collected_ = std::make_shared<sdsl::ram_fs::content_type>();
    }

    /// Throws if this is the RAM file `input`. The engine does the same for files on disk.
    void refuse_if_same(const std::optional<input_file>& input) const {
        if (!collected_ || !input || input->name != name_) return;
        throw input_error(name_ + ": the output path is also an input; choose another output");
    }

    output_file target() const {
        if (!collected_) return {name_};
        return {name_, [to = collected_](std::string_view data) { to->insert(to->end(), data.begin(), data.end()); }};
    }

    /// To be called once the engine has succeeded.
    void commit() {
        if (collected_) sdsl::ram_fs::store(name_, std::move(*collected_));
        config_->file_map[key_] = name_;
    }

  private:
    std::string key_, name_;
    sdsl::cache_config* config_;
    std::shared_ptr<sdsl::ram_fs::content_type> collected_;
};

/// The event that `memory_monitor` shows for a phase while this object lives.
struct monitored_phase {
    explicit monitored_phase(const std::string& phase) : name(phase), event(sdsl::memory_monitor::event(phase)) {}
    std::string name;
    decltype(sdsl::memory_monitor::event("")) event;
};

/// `settings` with scratch in `config.dir` by default, and phases shown to `memory_monitor`.
/// The last phase ends with the last copy of the result.
inline options options_for(const sdsl::cache_config& config, options settings) {
    if (settings.scratch_dir.empty() && !sdsl::is_ram_file(config.dir)) settings.scratch_dir = config.dir;
    settings.on_progress = [phase = std::make_shared<std::optional<monitored_phase>>(),
                            forward = std::move(settings.on_progress)](const progress& now) {
        if (!*phase || (*phase)->name != now.phase) phase->emplace(now.phase);
        return !forward || forward(now);
    };
    return settings;
}

/// Runs `build`, one of the engine's entry points, from the cached BWT to the cache entry `key`.
inline report build_into_cache(decltype(build_plcp)& build, alphabet symbols, const char* key,
                               sdsl::cache_config& config, const options& settings) {
    const bwt_files input = cached_bwt_files(symbols, config);
    cache_output output(key, config);
    for (const auto& file : {std::optional(input.bwt), input.text, input.isa_samples, input.isa, input.sa}) {
        output.refuse_if_same(file);
    }
    report result = build(input, output.target(), caller_format, options_for(config, settings));
    output.commit();
    return result;
}

}  // namespace plcp_em::detail
