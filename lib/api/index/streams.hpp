// Standard streams over checked files, for sdsl's `serialize` and `load`. A failure comes out as its own exception.
#pragma once

#include <vector>

#include "io/files/source.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"
#include "plcp_em/detail/index_job.hpp"

namespace plcp_em::detail {

constexpr size_t stream_buffer_bytes = 128 * kib;

/// Calls `fill(offset, part)` for parts of `memory`, on all threads. The first touch of a page costs more than the
/// filling, so it asks for huge pages.
void fill_fresh_memory(io::job& job, bytes memory, const std::function<void(u64, bytes)>& fill);

/// Appends to `to` what `write` puts into its stream.
void write_stream(io::job& job, io::sink& to, const stream_writer& write);

/// Shows `parts` to `read` as one stream. Throws if it takes more or less than they hold.
void read_stream(io::job& job, std::vector<io::shared_source> parts, const stream_reader& read);

/// Appends all `parts` to `to`, and lets go of each once it is read. Another thread does the reading.
void copy_files(io::job& job, std::vector<io::shared_source> parts, io::sink& to);

}  // namespace plcp_em::detail
