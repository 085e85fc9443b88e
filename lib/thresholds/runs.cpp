#include "thresholds/runs.hpp"

#include "io/job.hpp"

namespace plcp_em::thresholds {
namespace {

/// How many of `symbols` equal `symbol` before another comes. Loads a word past them.
size_t leading(const_bytes symbols, u8 symbol) {
    const u64 eight = symbol * u64{0x0101010101010101};
    for (size_t at = 0; at < symbols.size(); at += sizeof(u64)) {
        if (const u64 others = load_word(&symbols[at]) ^ eight; others != 0)
            return std::min(at + lowest_one(others) / 8, symbols.size());
    }
    return symbols.size();
}

}  // namespace

bool run_cursor::fill() {
    if (unread_.empty() && run_.end_rank < n_) unread_ = in_.bytes_from(run_.end_rank, n_);
    return !unread_.empty();
}

void run_cursor::advance() {
    fill();
    run_ = {unread_[0], run_.end_rank, run_.end_rank};
    do {
        const size_t count = run_.symbol == 0 ? 1 : leading(unread_, run_.symbol);
        unread_ = unread_.subspan(count);
        run_.end_rank += count;
    } while (run_.symbol != 0 && unread_.empty() && fill());
}

size_t buffer_bytes_in(const io::memory_budget& budget) {
    return std::min(floor_pow2(budget.total_bytes() / 192), 256 * kib);
}

void write_runs(io::job& job, const format::packed_array& bwt, const run_sinks& to, const file_form& form) {
    run_cursor runs(job.memory(), bwt, buffer_bytes_in(job.memory()));
    run_writer out(job.memory(), buffer_bytes_in(job.memory()), to, form);
    for (u64 rank = 0, shown = 0; rank < bwt.size; rank = runs.at(rank).end_rank) {
        out.put(runs.at(rank));
        if (rank - shown < mib) continue;
        job.advance(rank - shown);
        shown = rank;
    }
    out.flush();
}

}  // namespace plcp_em::thresholds
