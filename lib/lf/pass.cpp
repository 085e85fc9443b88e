#include "lf/pass.hpp"

#include <mutex>
#include <optional>

namespace plcp_em::lf {
namespace {

class run_queue {
  public:
    struct turn {
        size_t chunk;
        bool starts_run;
    };

    run_queue(const geometry& shape, const chunk_handlers& handlers) : handlers_(&handlers) {
        const size_t chunks = shape.chunks(), workers = shape.workers;
        for (size_t i = 0; i < workers; ++i) runs_.push_back({chunks * i / workers, chunks * (i + 1) / workers});
    }

    std::optional<turn> next(unsigned worker) {
        const std::lock_guard lock(mutex_);
        run& own = runs_[worker];
        if (own.left() == 0) {
            run& longest =
                *std::max_element(runs_.begin(), runs_.end(), [](run a, run b) { return a.left() < b.left(); });
            const size_t middle = longest.next + longest.left() / 2;
            own = {middle, std::exchange(longest.end, middle)};
        }
        if (own.left() == 0) return std::nullopt;
        const bool starts_run = !std::exchange(own.started, true);
        if (starts_run && handlers_->announce) handlers_->announce(worker, {own.next, own.end});
        return turn{own.next++, starts_run};
    }

  private:
    struct run {
        size_t next, end;
        bool started = false;
        size_t left() const { return end - next; }
    };

    const chunk_handlers* handlers_;
    std::mutex mutex_;
    std::vector<run> runs_;
};

}  // namespace

void run_pass(io::job& job, const geometry& shape, const chunk_handlers& handlers) {
    run_queue runs(shape, handlers);
    job.parallel(shape.workers, [&](unsigned worker) {
        while (const std::optional<run_queue::turn> turn = runs.next(worker)) {
            if (turn->starts_run && handlers.restart) handlers.restart(worker, turn->chunk);
            handlers.work(worker, turn->chunk);
        }
        if (handlers.stop) handlers.stop(worker);
    });
}

}  // namespace plcp_em::lf
