// The paper's PD: for each rank, the rounds in which it was active.
//
// We count at the rank that LF leads to, which saves the paper's inverse sort. So the count at ISA[p] is the *gain* of
// position p + 1: PLCP[p + 1] - PLCP[p] + 1, the zeros before its one in the PLCP vector. Positions wrap round.
//
// The paper keeps the counts in unary, and rewrites them in each round. Ours are binary, a squeezed plane for each bit;
// they sum to n, so the higher planes are nearly empty. A round only logs its active ranks, which are few, and the log
// is added to the counts when it has grown.
#pragma once

#include <functional>

#include "lf/trees/pass.hpp"
#include "walk/workspace.hpp"

namespace plcp_em::plcp {

/// In each pass, a chunk's blocks must all come, in order, to one worker.
class tally {
  public:
    /// The most rounds that wait in the log.
    static constexpr size_t max_logged = 6;

    /// All counts are 0.
    explicit tally(walk::workspace& work);

    /// Starts a pass that will `add`.
    void begin_round();
    /// Starts the pass that will `take`.
    void begin_taking();
    void announce(unsigned worker, lf::chunk_range range);
    /// Between passes.
    void describe(io::archive& saved);

    /// Adds 1 at the active ranks.
    void add(const lf::block& at, span<const u64> active);
    /// The same, but shows the counts to `use(bit, plane)`, lowest bit first, instead of keeping them.
    void take(const lf::block& at, span<const u64> active, const std::function<void(unsigned, span<const u64>)>& use);

  private:
    /// For each chunk.
    using plane_files = std::vector<io::scratch_file>;

    struct worker_state {
        worker_state(io::job& job, const lf::geometry& shape);

        std::vector<io::reader> in;  // the counts, then the log
        io::writer out;
        io::buffer<u64> planes;
    };

    bool log_is_full() const;
    void begin_merge();

    walk::workspace* work_;
    lf::per_worker<worker_state> workers_;
    u64 rounds_ = 0;
    /// The counts, each block with its `count_bits_` planes; then the logged rounds. The pass writes the last of them.
    std::vector<plane_files> files_;
    unsigned count_bits_ = 0;
    /// The same, as this pass reads them; empty if it only logs.
    std::vector<plane_files> merged_;
    unsigned merged_bits_ = 0;
};

}  // namespace plcp_em::plcp
