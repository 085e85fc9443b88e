// Inputs that are read once, from front to back: files, pipes and standard input.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "format/advice.hpp"
#include "io/files/source.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::format {

/// The buffer size of the readers. A few such buffers fit the smallest budget.
constexpr size_t chunk_bytes = 64 * kib;

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

constexpr bool is_white_space(u8 byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

class byte_stream {
  public:
    explicit byte_stream(std::string name, std::string compression = "")
        : name_(std::move(name)), compression_(std::move(compression)) {}
    virtual ~byte_stream() = default;

    /// For messages.
    const std::string& name() const { return name_; }
    /// What the bytes are unpacked from; empty if they are not.
    const std::string& compression() const { return compression_; }
    origin from() const { return {name_, compression_}; }

    /// The next `chunk_bytes` bytes, fewer at the end, and none after it. They are valid until the next call.
    const_bytes next() { return peeked_ ? *std::exchange(peeked_, std::nullopt) : fetch(); }
    /// What `next` will give.
    const_bytes peek() { return peeked_ ? *peeked_ : peeked_.emplace(fetch()); }

  private:
    virtual const_bytes fetch() = 0;

    std::string name_, compression_;
    std::optional<const_bytes> peeked_;
};

constexpr const char* standard_input = "standard input";

/// What messages call an input: its path, or "standard input" for "-".
std::string display_name(const input_file& input);

/// The input under a path by which `io::output` knows it, even if it is standard input.
input_file identify(const input_file& input);

bool is_pipe(const input_file& input);

/// Opens a file, a pipe or "-", and begins the phase of reading it. Waiting for a pipe does not delay cancellation.
std::unique_ptr<byte_stream> open_stream(io::job& job, const input_file& input);
std::unique_ptr<byte_stream> stream_of(io::job& job, io::shared_source source);
/// For one phase over many files. Its work is their `total_bytes_of`, in which pipes do not count.
std::unique_ptr<byte_stream> open_stream_in_phase(io::job& job, const input_file& input);
u64 total_bytes_of(io::job& job, const std::vector<input_file>& files);

}  // namespace plcp_em::format
