#include "lf/pass.hpp"

#include <mutex>
#include <optional>

namespace plcp_em::lf {
namespace {

constexpr size_t min_cursor_bytes = 32, max_cursor_bytes = 64 * kib;

/// Hands out chunks in runs, one run for each worker at first.
class run_queue {
  public:
    run_queue(size_t chunks, size_t workers) {
        for (size_t i = 0; i < workers; ++i) runs_.push_back({chunks * i / workers, chunks * (i + 1) / workers});
    }

    std::optional<size_t> next(unsigned worker) {
        const std::lock_guard lock(mutex_);
        run& own = runs_[worker];
        if (own.left() == 0) {
            run& longest =
                *std::max_element(runs_.begin(), runs_.end(), [](run a, run b) { return a.left() < b.left(); });
            const size_t middle = longest.next + longest.left() / 2;
            own = {middle, std::exchange(longest.end, middle)};
        }
        return own.left() == 0 ? std::nullopt : std::optional(own.next++);
    }

  private:
    struct run {
        size_t next, end;
        size_t left() const { return end - next; }
    };
    std::mutex mutex_;
    std::vector<run> runs_;
};

}  // namespace

void piece_collector::finish(piece done, const_bytes tail) {
    if (!tails_) tails_.emplace(*space_, worker_, io::lifetime::one_pass);
    done.data.append_tail(tail, *tails_);
    if (done.data.size() > 0) pieces_.push_back(std::move(done));
}

void piece_collector::deliver(const geometry& shape, pieces_by_chunk& chunks) {
    for (piece& each : pieces_) {
        std::vector<piece>& list = chunks[each.first_rank / shape.chunk_ranks];
        const auto is_later = [&](const piece& other) { return other.first_rank > each.first_rank; };
        list.insert(std::find_if(list.begin(), list.end(), is_later), std::move(each));
    }
    pieces_.clear();
    if (tails_) tails_->flush();
    tails_.reset();
}

std::vector<bytes> share_among_cursors(const level& digits, u64 n, bytes memory) {
    // A quarter is shared evenly and the rest by frequency. Rounding down only leaves room.
    std::vector<bytes> buffers;
    const u64 even_bytes = std::max(memory.size() / 4 / digits.fan_out, min_cursor_bytes);
    const u64 other_bytes = memory.size() - even_bytes * digits.fan_out;
    for (size_t digit = 0; digit < digits.fan_out; ++digit) {
        const u64 share = even_bytes + other_bytes * (digits.count(digit) * 4096 / n) / 4096;
        buffers.push_back(memory.first(floor_pow2(std::min(share, max_cursor_bytes))));
        memory = memory.subspan(buffers.back().size());
    }
    return buffers;
}

void run_pass(io::job& job, const geometry& shape, const chunk_handlers& handlers) {
    run_queue runs(shape.chunks(), shape.workers);
    job.parallel(shape.workers, [&](unsigned worker) {
        std::optional<size_t> expected;
        while (const std::optional<size_t> chunk = runs.next(worker)) {
            if (chunk != expected) handlers.restart(worker, *chunk);
            handlers.work(worker, *chunk);
            expected = *chunk + 1;
        }
        handlers.stop(worker);
    });
}

}  // namespace plcp_em::lf
