// The threads of a job.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "io/bits.hpp"

namespace plcp_em::io {

/// The CPU that this thread runs on for now: only a hint.
size_t current_cpu();

/// Threads that run one task together, again and again. The caller is worker 0; the others start when first needed.
class thread_team {
  public:
    using task = std::function<void(unsigned worker)>;

    thread_team() = default;
    thread_team(const thread_team&) = delete;
    thread_team& operator=(const thread_team&) = delete;
    ~thread_team();

    /// Runs `work` on workers 0 to count - 1 and waits for them, calling `idle` now and then. Neither may throw.
    void run(unsigned count, const task& work, const std::function<void()>& idle);

  private:
    void serve(unsigned worker, u64 generation);

    std::vector<std::thread> threads_;
    std::mutex mutex_;
    std::condition_variable started_, finished_;
    const task* work_ = nullptr;
    u64 generation_ = 0;  // counts the calls of run
    unsigned count_ = 0, running_ = 0;
    bool closing_ = false;
};

}  // namespace plcp_em::io
