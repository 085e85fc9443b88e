// What every pass along LF has in common: workers that take runs of chunks, and cursors that write pieces.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "io/tail_store.hpp"
#include "lf/levels.hpp"

namespace plcp_em::lf {

/// What one cursor wrote for the ranks from `first_rank` up to `end_rank`, all in one chunk.
struct piece {
    u64 first_rank = 0, end_rank = 0;
    io::scratch_file data;
};

/// For each chunk, its pieces in rank order. The next pass frees them as it reads them.
using pieces_by_chunk = std::vector<std::vector<piece>>;

/// Holds the pieces that one worker has finished.
class piece_collector {
  public:
    piece_collector(io::scratch_space& space, unsigned worker) : space_(&space), worker_(worker) {}

    piece start(u64 first_rank) const {
        return {first_rank, first_rank, io::scratch_file(*space_, worker_, io::lifetime::one_pass)};
    }
    /// Takes a piece whose last bytes are `tail`.
    void finish(piece done, const_bytes tail);
    /// Moves the pieces to their chunks, keeping those sorted.
    void deliver(const geometry& shape, pieces_by_chunk& chunks);

  private:
    io::scratch_space* space_;
    unsigned worker_;
    std::optional<io::tail_store> tails_;
    std::vector<piece> pieces_;
};

/// Shares `memory` among the cursors of a level: a power of two of bytes each, larger for frequent digits.
std::vector<bytes> share_among_cursors(const level& digits, u64 n, bytes memory);

/// Calls `work(worker, chunk)` for every chunk. A worker goes through neighbouring chunks, whose outputs are neighbours
/// too, so its cursors run on. It calls `restart(worker, chunk)` first when that is not so: at its first chunk, and
/// when it takes over half of another's rest. With no chunk left it calls `stop(worker)`.
struct chunk_handlers {
    std::function<void(unsigned worker, size_t chunk)> restart, work;
    std::function<void(unsigned worker)> stop;
};
void run_pass(io::job& job, const geometry& shape, const chunk_handlers& handlers);

}  // namespace plcp_em::lf
