// What `construct_em` builds an index from: the files that the cache holds, and those that it makes for want of them.
#pragma once

#include <map>

#include <plcp_em/detail/index_job.hpp>
#include <sdsl/plcp_em/cache.hpp>

namespace plcp_em::detail {

/// The width at which sdsl stores ranks and positions.
inline std::uint8_t width_for(std::uint64_t largest) {
    return static_cast<std::uint8_t>(sdsl::bits::hi(largest) + 1);
}

class index_sources {
  public:
    index_sources(index_job& work, sdsl::cache_config& config) : work_(&work), config_(&config) {}

    /// Opens the cached BWT. Failing that, makes it from the cached text, or else from `file`.
    void open(const std::string& file, std::uint8_t num_bytes) {
        const alphabet symbols = work_->symbols();
        if (find_cached(bwt_key(symbols), *config_)) return work_->open(inputs_of(cached_bwt_files(symbols, *config_)));
        if (const std::optional<input_file> text = find_cached(text_key(symbols), *config_)) {
            inputs from{{*text}};
            from.cached_as = symbols;
            work_->open(from);
        } else {
            add(text_key(symbols), work_->open_text(input_named(file), num_bytes));
        }
        const staged_bwt made = work_->complete_bwt().value();
        add(bwt_key(symbols), made.bwt);
        add(sdsl::conf::KEY_ISA_SAMPLES, made.isa_samples);
    }

    const sdsl::cache_config& config() const { return *config_; }

    /// Takes a file that the cache shall get unless `delete_files` is set.
    void add(const std::string& key, const staged_file& file) {
        if (!config_->delete_files) made_[key] = file;
    }

    /// Puts those files into the cache, wherever that has none yet.
    void publish() {
        if (made_.empty()) return;
        std::vector<cache_output> outputs;
        std::vector<std::pair<staged_file, output_file>> copies;
        for (auto& [key, file] : made_) {
            if (find_cached(key, *config_)) continue;
            copies.emplace_back(std::move(file), outputs.emplace_back(key, *config_).target());
        }
        work_->publish(std::move(copies));
        for (cache_output& output : outputs) output.commit();
    }

  private:
    index_job* work_;
    sdsl::cache_config* config_;
    std::map<std::string, staged_file> made_;
};

/// A cache for one of sdsl's own constructors: it holds staged files only, and writes to the job's folder.
inline sdsl::cache_config private_cache(index_job& work, const std::map<std::string, staged_file>& files) {
    sdsl::tMSS file_map;
    for (const auto& [key, file] : files) file_map[key] = work.link_in_folder(file);
    return {false, work.folder(), "0", file_map};
}

}  // namespace plcp_em::detail
