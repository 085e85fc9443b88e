#include "lf/trees/pass.hpp"

#include <condition_variable>
#include <mutex>
#include <optional>

#include "io/job.hpp"

namespace plcp_em::lf {
namespace {

class range_queue {
  public:
    struct turn {
        size_t chunk;
        bool starts_range;
    };

    range_queue(io::job& job, const geometry& shape, const chunk_handlers& handlers)
        : job_(&job), handlers_(&handlers) {
        const size_t chunks = shape.chunks(), workers = shape.workers;
        for (size_t i = 0; i < workers; ++i) ranges_.push_back({chunks * i / workers, chunks * (i + 1) / workers});
    }

    std::optional<turn> next(unsigned worker) {
        std::unique_lock lock = job_->lock(mutex_);
        range& own = ranges_[worker];
        if (own.left() == 0) {
            job_->wait_for_others([&] { announced_.wait(lock, [this] { return !longest_range().announcing; }); });
            range& longest = longest_range();
            const size_t middle = longest.next + longest.left() / 2;
            own = {middle, std::exchange(longest.end, middle)};
        }
        if (own.left() == 0) return std::nullopt;
        const turn taken{own.next++, !std::exchange(own.started, true)};
        if (taken.starts_range && handlers_->announce) announce(worker, {taken.chunk, own.end}, std::move(lock));
        return taken;
    }

  private:
    struct range {
        size_t next, end;
        bool started = false, announcing = false;
        size_t left() const { return end - next; }
    };

    range& longest_range() {
        return *std::max_element(ranges_.begin(), ranges_.end(), [](range a, range b) { return a.left() < b.left(); });
    }

    /// It may wait for the device, so the others go on meanwhile.
    void announce(unsigned worker, chunk_range chunks, std::unique_lock<std::mutex> lock) {
        range& own = ranges_[worker];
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
    std::vector<range> ranges_;
};

}  // namespace

void run_pass(io::job& job, const geometry& shape, const chunk_handlers& handlers) {
    range_queue ranges(job, shape, handlers);
    job.parallel(shape.workers, [&](unsigned worker) {
        while (const std::optional<range_queue::turn> turn = ranges.next(worker)) {
            if (turn->starts_range && handlers.restart) handlers.restart(worker, turn->chunk);
            handlers.work(worker, turn->chunk);
        }
        if (handlers.stop) handlers.stop(worker);
    });
}

}  // namespace plcp_em::lf
