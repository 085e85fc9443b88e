// A pass over all chunks, in which each worker goes through neighbouring ones.
#pragma once

#include <functional>

#include "lf/trees/geometry.hpp"

namespace plcp_em::lf {

/// A worker starts with a range of its own, and then takes over half of another's rest. Only `work` is required.
struct chunk_handlers {
    /// Announces what the worker will read of a new range, whose end another may yet take. No one else touches the
    /// range's chunks meanwhile.
    std::function<void(unsigned worker, chunk_range)> announce;
    /// Before the first chunk of a range. Within a range outputs are neighbours too, so cursors run on.
    std::function<void(unsigned worker, size_t chunk)> restart;
    std::function<void(unsigned worker, size_t chunk)> work;
    /// When no chunk is left.
    std::function<void(unsigned worker)> stop;
};

void run_pass(io::job& job, const geometry& shape, const chunk_handlers& handlers);

}  // namespace plcp_em::lf
