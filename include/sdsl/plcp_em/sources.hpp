// What `construct_em` builds an index from: the files that the cache holds, and those that it makes for want of them.
#pragma once

#include <map>

#include <sdsl/plcp_em/cache.hpp>
#include <sdsl/plcp_em/workspace.hpp>
#include <sdsl/qsufsort.hpp>

namespace plcp_em::detail {

/// The width at which sdsl stores ranks and positions.
inline std::uint8_t width_for(std::uint64_t largest) {
    return static_cast<std::uint8_t>(sdsl::bits::hi(largest) + 1);
}

/// Throws unless sdsl's sorter can take `text`, which it does not check itself.
inline void require_sortable(const sdsl::int_vector<>& text, const std::string& name) {
    if (text.empty() || text[text.size() - 1] != 0) {
        throw input_error(name + ": the text does not end in the terminator 0; append it");
    }
    for (std::uint64_t i = 0; i + 1 < text.size(); ++i) {
        if (text[i] != 0 && text[i] >> 62 == 0) continue;
        throw input_error(name + ": symbol " + std::to_string(i) + " is " + std::to_string(text[i]) +
                          ", but sdsl sorts integers from 1 to 2^62 - 1; renumber the symbols");
    }
}

class index_sources {
  public:
    /// Finds a BWT in the cache. Failing that, makes it from the cached text, or else from `file`.
    index_sources(workspace& work, sdsl::cache_config& config, alphabet symbols, const std::string& file,
                  std::uint8_t num_bytes)
        : work_(&work), config_(&config) {
        if (find_cached(bwt_key(symbols), config)) {
            files_ = cached_bwt_files(symbols, config);
            return;
        }
        files_.symbols = symbols;
        const std::optional<input_file> cached_text = find_cached(text_key(symbols), config);
        const input_file text =
            cached_text ? *cached_text : add(text_key(symbols), work.stage_text(input_named(file), symbols, num_bytes));
        files_.text = text;
        if (symbols == alphabet::bytes) {
            transform_bytes(text);
        } else {
            transform_integers(text, cached_text ? text.name : file);
        }
    }

    const bwt_files& files() const { return files_; }
    const sdsl::cache_config& config() const { return *config_; }

    /// The BWT for sdsl's constructors. They open their input for writing, so the user's file is copied.
    staged_file private_bwt() {
        const auto made = made_.find(bwt_key(files_.symbols));
        return made != made_.end() ? made->second : work_->copy_vector(files_.bwt, files_.symbols);
    }

    /// Takes a file that the cache shall get unless `delete_files` is set.
    input_file add(const std::string& key, const staged_file& file) { return (made_[key] = file).input(); }

    /// Frees the disk of the text and the samples, once the engine is done with them.
    void drop_engine_inputs() {
        if (!config_->delete_files) return;
        made_.erase(text_key(files_.symbols));
        made_.erase(sdsl::conf::KEY_ISA_SAMPLES);
    }

    /// Unless `delete_files` is set, puts what was made into the cache, wherever that has no file yet.
    void publish() {
        if (config_->delete_files) return made_.clear();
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
    void transform_bytes(const input_file& text) {
        const staged_file bwt = work_->create(), samples = work_->create();
        work_->run([&](const options& settings) {
            return build_bwt(text, bwt.output(), samples.output(), caller_format, settings);
        });
        files_.bwt = add(sdsl::conf::KEY_BWT, bwt);
        files_.isa_samples = add(sdsl::conf::KEY_ISA_SAMPLES, samples);
    }

    /// In RAM, with sdsl's suffix sorter. The suffix array never reaches the disk.
    void transform_integers(const input_file& text_file, const std::string& text_name) {
        constexpr std::uint64_t rate = 32;
        work_->begin_phase("sort in RAM");
        sdsl::int_vector<> text, sa;
        {
            const staged_file copy = work_->copy_vector(text_file, alphabet::integers);
            work_->read({copy}, [&](std::istream& in) { text.load(in); });
            require_sortable(text, text_name);
            sdsl::qsufsort::construct_sa(sa, copy.path().c_str(), 0);
        }
        const std::uint64_t n = text.size();
        if (sa.size() != n) work_->throw_damaged("suffix array");
        sdsl::int_vector<> bwt(n, 0, text.width()), samples((n - 1) / rate + 1, 0, width_for(n));
        for (std::uint64_t rank = 0; rank < n; ++rank) {
            const std::uint64_t position = sa[rank];
            bwt[rank] = text[(position == 0 ? n : position) - 1];
            if (position % rate == 0) samples[position / rate] = rank;
        }
        files_.bwt = add(sdsl::conf::KEY_BWT_INT, stage(*work_, bwt));
        files_.isa_samples = add(sdsl::conf::KEY_ISA_SAMPLES, work_->write([&](std::ostream& out) {
            samples.serialize(out);
            sdsl::write_member(rate, out);
        }));
    }

    workspace* work_;
    sdsl::cache_config* config_;
    bwt_files files_;
    std::map<std::string, staged_file> made_;
};

/// A cache for one of sdsl's own constructors: it holds staged files only, and writes to the workspace's folder.
inline sdsl::cache_config private_cache(workspace& work, const std::map<std::string, staged_file>& files) {
    sdsl::tMSS file_map;
    for (const auto& [key, file] : files) file_map[key] = work.link_in_folder(file);
    return {false, work.folder(), "0", file_map};
}

}  // namespace plcp_em::detail
