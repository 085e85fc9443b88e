// Inputs that are read once, from front to back: files, pipes and standard input.
#pragma once

#include <memory>

#include "io/job.hpp"
#include "io/source.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::format {

/// The buffer size of the readers. A few such buffers fit the smallest budget.
constexpr size_t chunk_bytes = 64 * kib;

class byte_stream {
  public:
    virtual ~byte_stream() = default;
    /// The next `chunk_bytes` bytes, fewer at the end, and none after it. They are valid until the next call.
    virtual const_bytes next() = 0;
};

/// What messages call an input: its path, or "standard input" for "-".
std::string display_name(const input_file& input);

/// The input under a path by which `io::output` knows it, even if it is standard input.
input_file identify(const input_file& input);

/// Opens a file, a pipe or "-", and begins the phase of reading it. Waiting for a pipe does not delay cancellation.
std::unique_ptr<byte_stream> open_stream(io::job& job, const input_file& input);

/// Opens the same for reading at any offset. What is no regular file is first copied to scratch.
io::shared_source open_seekable(io::job& job, const input_file& input);

}  // namespace plcp_em::format
