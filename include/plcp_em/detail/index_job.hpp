// The engine's side of building one sdsl index: its string, its scratch files and its accounts. It knows no sdsl type.
// This folder serves the templates in <sdsl/*_em.hpp>, and may change.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "plcp_em/products.hpp"

namespace plcp_em::io {
class file;
class job;
class source;
}  // namespace plcp_em::io

namespace plcp_em::api {
class open_inputs;
}  // namespace plcp_em::api

namespace plcp_em::detail {

using stream_writer = std::function<void(std::ostream&)>;
using stream_reader = std::function<void(std::istream&)>;

/// Makes `target` of what `write` serializes. Every call is checked, and the file appears whole or not at all.
void write_output(const output_file& target, const stream_writer& write);

/// A scratch file, which goes with its last copy. Where /proc is mounted it is in no folder, so nothing leaves it
/// behind.
class staged_file {
  public:
    /// What sdsl opens it by.
    const std::string& path() const { return path_; }
    input_file input() const { return {path_}; }
    output_file output() const;

  private:
    friend class index_job;
    std::shared_ptr<io::file> file_;
    std::string path_;
};

using staged_parts = std::vector<staged_file>;

struct staged_bwt {
    staged_file bwt, isa_samples;
};

/// Stands for the serialized `select_support_mcl` of a bit vector in RAM.
struct select_recipe {
    const std::uint64_t* words;
    std::uint64_t size;
    unsigned selected_bit;
};
/// Stands for a serialized `bit_vector` in RAM.
struct bits_recipe {
    const std::uint64_t* words;
    std::uint64_t size;
};
using part_recipe = std::variant<stream_writer, select_recipe, bits_recipe>;

/// How often each byte occurs in a BWT.
struct counted_bytes {
    using table = std::array<std::uint64_t, 256>;

    table counts;
    std::vector<table> of_parts;  ///< For each worker's share of the ranks.
};

/// A node of a wavelet tree. The root is node 0.
struct wavelet_node {
    std::uint64_t first_bit;
    std::array<std::size_t, 2> children;  ///< Both 0 in a leaf,
    std::uint8_t symbol;                  ///< which has this instead.

    bool is_leaf() const { return children[0] == 0; }
};

/// The bits from `first` up to `end` of a longer vector. Bit `first` is the lowest of `words[0]`.
struct bit_window {
    std::uint64_t* words;
    std::uint64_t first, end;
};

/// Must outlive the files that it makes. All its reads and writes are checked, counted, and can be cancelled.
class index_job {
  public:
    /// For an index over `symbols`.
    index_job(const options& settings, sdsl_format format, alphabet symbols);
    index_job(const index_job&) = delete;
    index_job& operator=(const index_job&) = delete;
    ~index_job();

    alphabet symbols() const { return symbols_; }
    void begin_phase(const std::string& name);
    report finish();

    // The string.

    void open(const inputs& from);
    /// Opens the text of `file`, and returns it as sdsl caches it. `num_bytes` is that of `sdsl::construct`.
    staged_file open_text(const input_file& file, std::uint8_t num_bytes);
    /// Builds the BWT, unless one is open.
    std::optional<staged_bwt> complete_bwt();
    std::uint64_t n() const;
    /// As `stream_index_parts` and `write_lcp`.
    void serve(const index_request& request);
    staged_file stage_lcp();
    /// Frees the disk of the text and the samples, once the engine is done with them.
    void keep_only_bwt();
    /// The BWT for sdsl's constructors. They open their input for writing, so a user's file is copied.
    staged_file private_bwt();
    counted_bytes count_bytes();
    /// Sets those bits of the BWT's wavelet tree that lie in `window`, whose words are zero.
    void fill_wavelet_tree(const counted_bytes& bwt, const std::vector<wavelet_node>& nodes, const bit_window& window);
    /// What the budget has free for a window, beside the buffers that fill it and those of a few streams.
    std::uint64_t spare_ram_bytes() const;

    // Scratch files.

    staged_file create();
    staged_file write(const stream_writer& write);
    /// A file for each recipe. Writers run in order on the caller's thread, since sdsl's allocator is not always
    /// thread-safe. All threads share the other recipes.
    staged_parts write_all(const std::vector<part_recipe>& recipes);
    /// Shows `parts` to `read` as one stream, all of which it must take.
    void read(const staged_parts& parts, const stream_reader& read);
    staged_file join(const staged_parts& parts);
    /// An `int_vector<>` file of either generation in the caller's, at its own width or a wider one.
    staged_file copy_vector(const input_file& file, std::optional<unsigned> width = std::nullopt);
    /// Calls `visit(index, value)` for each element of an `int_vector` file.
    template <class t_visit>
    void for_each(const staged_file& file, alphabet symbols, t_visit visit) {
        std::uint64_t index = 0;
        for_each_block(file, symbols, [&](const std::uint64_t* values, std::size_t count) {
            for (std::size_t i = 0; i < count; ++i) visit(index++, values[i]);
        });
    }
    /// Sets fresh memory to zero.
    void clear(std::uint64_t* words, std::size_t count);

    // Outputs.

    /// Copies each file to its target and lets go of it. No target appears until all are on disk.
    void publish(std::vector<std::pair<staged_file, output_file>>&& files);
    /// Makes `target` of the parts that `build` returns. It is opened first, so that a bad path fails at once.
    void store(const output_file& target, const inputs& from, const std::function<staged_parts()>& build);

    // For sdsl's own constructors.

    /// A folder of this job's own for the files that sdsl writes. It is made on demand and goes with the job.
    const std::string& folder();
    /// A name for `file` in that folder, since sdsl puts some files beside their input.
    std::string link_in_folder(const staged_file& file);
    /// Throws an `io_error` if `bytes` more plainly do not fit in the scratch folder.
    void require_disk(std::uint64_t bytes) const;
    /// Throws an `io_error` that blames sdsl's unchecked files for a wrong `part`.
    [[noreturn]] void throw_damaged(const std::string& part) const;

  private:
    void for_each_block(const staged_file& file, alphabet symbols, const value_receiver& visit);
    staged_file copy_text(const std::shared_ptr<const io::source>& source, std::uint8_t num_bytes);
    void claim_checkpoint();
    std::string fresh_name_in_folder();
    static std::vector<std::shared_ptr<const io::source>> sources_of(const staged_parts& parts);

    std::unique_ptr<io::job> job_;
    sdsl_format format_;
    alphabet symbols_;
    inputs inputs_;
    std::unique_ptr<api::open_inputs> string_;
    std::optional<staged_file> private_bwt_;
    std::string folder_;
    unsigned names_in_folder_ = 0;
};

/// Serializes `parts`, one after the other.
template <class... t_parts>
staged_file stage(index_job& work, const t_parts&... parts) {
    return work.write([&](std::ostream& out) { (parts.serialize(out), ...); });
}

}  // namespace plcp_em::detail
