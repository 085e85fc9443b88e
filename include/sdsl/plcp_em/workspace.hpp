// The scratch files and the accounts of one `construct_em`. Compiled with the engine, so it knows no sdsl type.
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

#include <plcp_em/engine.hpp>

namespace plcp_em::io {
class file;
class job;
}  // namespace plcp_em::io

namespace plcp_em::detail {

using stream_writer = std::function<void(std::ostream&)>;
using stream_reader = std::function<void(std::istream&)>;

/// Makes `target` of what `write` serializes. Every call is checked, and the file appears whole or not at all.
void write_output(const output_file& target, const stream_writer& write);

/// A scratch file, which goes with its last copy. It is in no folder, so not even SIGKILL leaves it behind.
class staged_file {
  public:
    /// What sdsl and the engine open it by.
    const std::string& path() const { return path_; }
    input_file input() const { return {path_}; }
    output_file output() const;

  private:
    friend class workspace;
    std::shared_ptr<io::file> file_;
    std::string path_;
};

using staged_parts = std::vector<staged_file>;

/// Stands for the serialized `select_support_mcl` of a bit vector in RAM.
struct select_recipe {
    const std::uint64_t* words;
    std::uint64_t size;
    unsigned selected_bit;
};
using part_recipe = std::variant<stream_writer, select_recipe>;

/// An `int_vector<8>` file, and how often each byte occurs in it.
struct counted_bytes {
    using table = std::array<std::uint64_t, 256>;

    input_file file;
    table counts;
    std::vector<table> of_parts;  ///< For each worker's share of the file.
};

/// A node of a wavelet tree. The root is node 0.
struct wavelet_node {
    std::uint64_t first_bit;
    std::array<std::size_t, 2> children;  ///< Both 0 in a leaf,
    std::uint8_t symbol;                  ///< which has this instead.

    bool is_leaf() const { return children[0] == 0; }
};

/// Must outlive the files that it makes. All its reads and writes are checked, counted, and can be cancelled.
class workspace {
  public:
    workspace(const options& settings, sdsl_format format);
    workspace(const workspace&) = delete;
    workspace& operator=(const workspace&) = delete;
    ~workspace();

    void begin_phase(const std::string& name);
    /// Runs an entry point of the engine, whose phases and costs become part of the workspace's.
    void run(const std::function<report(const options&)>& step);
    report finish();

    staged_file create();
    staged_file write(const stream_writer& write);
    /// A file for each recipe. Writers run in order on the caller's thread, since sdsl's allocator is not always
    /// thread-safe. The other threads build the select structures meanwhile.
    staged_parts write_all(const std::vector<part_recipe>& recipes);
    /// Shows `parts` to `read` as one stream, all of which it must take.
    void read(const staged_parts& parts, const stream_reader& read);
    staged_file join(const staged_parts& parts);
    /// Copies each file to its target and lets go of it. No target appears until all are on disk.
    void publish(std::vector<std::pair<staged_file, output_file>> files);

    /// The text of `file` as an `int_vector` file with a final 0. `num_bytes` is that of `sdsl::construct`.
    staged_file stage_text(const input_file& file, alphabet symbols, std::uint8_t num_bytes);
    /// An `int_vector` file of either generation in the caller's, at its own width or a wider one.
    staged_file copy_vector(const input_file& file, alphabet symbols, std::optional<unsigned> width = std::nullopt);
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
    counted_bytes count_bytes(const input_file& file);
    /// Sets the bits of all inner nodes in `words`, which are zero.
    void fill_wavelet_tree(const counted_bytes& symbols, const std::vector<wavelet_node>& nodes, std::uint64_t* words);

    /// A folder of this call's own for the files that sdsl writes. It is made on demand and goes with the workspace.
    const std::string& folder();
    /// A name for `file` in that folder, since sdsl puts some files beside their input.
    std::string link_in_folder(const staged_file& file);
    /// Throws an `io_error` if `bytes` more plainly do not fit in the scratch folder.
    void require_disk(std::uint64_t bytes) const;
    /// Throws an `io_error` that blames sdsl's unchecked files for a wrong `part`.
    [[noreturn]] void throw_damaged(const std::string& part) const;

  private:
    void for_each_block(const staged_file& file, alphabet symbols,
                        const std::function<void(const std::uint64_t*, std::size_t)>& visit);
    std::string fresh_name_in_folder();

    std::unique_ptr<io::job> job_;
    sdsl_format format_;
    std::vector<report> steps_;
    std::string folder_;
    unsigned names_in_folder_ = 0;
};

/// Serializes `parts`, one after the other.
template <class... t_parts>
staged_file stage(workspace& work, const t_parts&... parts) {
    return work.write([&](std::ostream& out) { (parts.serialize(out), ...); });
}

}  // namespace plcp_em::detail
