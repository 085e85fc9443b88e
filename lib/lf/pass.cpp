#include "lf/pass.hpp"

#include <condition_variable>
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

    run_queue(io::job& job, const geometry& shape, const chunk_handlers& handlers) : job_(&job), handlers_(&handlers) {
        const size_t chunks = shape.chunks(), workers = shape.workers;
        for (size_t i = 0; i < workers; ++i) runs_.push_back({chunks * i / workers, chunks * (i + 1) / workers});
    }

    std::optional<turn> next(unsigned worker) {
        std::unique_lock lock(mutex_);
        run& own = runs_[worker];
        if (own.left() == 0) {
            announced_.wait(lock, [this] { return !longest_run().announcing; });
            run& longest = longest_run();
            const size_t middle = longest.next + longest.left() / 2;
            own = {middle, std::exchange(longest.end, middle)};
        }
        if (own.left() == 0) return std::nullopt;
        const turn taken{own.next++, !std::exchange(own.started, true)};
        if (taken.starts_run && handlers_->announce) announce(worker, {taken.chunk, own.end}, std::move(lock));
        return taken;
    }

  private:
    struct run {
        size_t next, end;
        bool started = false, announcing = false;
        size_t left() const { return end - next; }
    };

    run& longest_run() {
        return *std::max_element(runs_.begin(), runs_.end(), [](run a, run b) { return a.left() < b.left(); });
    }

    /// It may wait for the device, so the others go on meanwhile.
    void announce(unsigned worker, chunk_run chunks, std::unique_lock<std::mutex> lock) {
        run& own = runs_[worker];
        own.announcing = true;
        lock.unlock();
        job_->guard([&] { handlers_->announce(worker, chunks); });
        lock.lock();
        own.announcing = false;
        announced_.notify_all();
        lock.unlock();
        job_->poll();
    }

    io::job* job_;
    const chunk_handlers* handlers_;
    std::mutex mutex_;
    std::condition_variable announced_;
    std::vector<run> runs_;
};

}  // namespace

void run_pass(io::job& job, const geometry& shape, const chunk_handlers& handlers) {
    run_queue runs(job, shape, handlers);
    job.parallel(shape.workers, [&](unsigned worker) {
        while (const std::optional<run_queue::turn> turn = runs.next(worker)) {
            if (turn->starts_run && handlers.restart) handlers.restart(worker, turn->chunk);
            handlers.work(worker, turn->chunk);
        }
        if (handlers.stop) handlers.stop(worker);
    });
}

}  // namespace plcp_em::lf
