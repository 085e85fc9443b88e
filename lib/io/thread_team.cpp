#include "io/thread_team.hpp"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <string>
#include <system_error>

#include "io/limits.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {

namespace {

/// Waits a moment without sleeping. Passes follow each other closely, and waking a CPU costs more than the gap.
/// But where `threads` outnumber the CPUs, that would take a CPU from one that has work.
template <class t_predicate>
void spin_until(std::unique_lock<std::mutex>& lock, size_t threads, t_predicate done) {
    static const unsigned cpus = machine_limits().cpus();
    if (threads > cpus) return;
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
    while (!done() && std::chrono::steady_clock::now() < end) {
        lock.unlock();
        std::this_thread::yield();
        lock.lock();
    }
}

}  // namespace

size_t current_cpu() {
    return static_cast<size_t>(sched_getcpu());
}

thread_team::~thread_team() {
    {
        const std::lock_guard lock(mutex_);
        closing_ = true;
    }
    started_.notify_all();
    for (std::thread& thread : threads_) thread.join();
}

void thread_team::run(unsigned count, const task& work, const std::function<void()>& idle) {
    std::unique_lock lock(mutex_);
    try {
        while (threads_.size() + 1 < count) {
            threads_.emplace_back(&thread_team::serve, this, static_cast<unsigned>(threads_.size() + 1), generation_);
        }
    } catch (const std::system_error& failure) {
        throw io_error(std::string("cannot start a thread: ") + failure.what() + "; lower `options::threads`");
    }
    work_ = &work;
    count_ = count;
    running_ = count - 1;
    ++generation_;
    lock.unlock();
    started_.notify_all();
    work(0);
    lock.lock();
    const auto all_done = [this] { return running_ == 0; };
    spin_until(lock, threads_.size() + 1, all_done);
    while (!finished_.wait_for(lock, std::chrono::milliseconds(50), all_done)) {
        lock.unlock();
        idle();
        lock.lock();
    }
}

void thread_team::serve(unsigned worker, u64 generation) {
    std::unique_lock lock(mutex_);
    while (true) {
        const auto has_news = [&] { return closing_ || generation_ != generation; };
        spin_until(lock, threads_.size() + 1, has_news);
        started_.wait(lock, has_news);
        if (closing_) return;
        generation = generation_;
        if (worker >= count_) continue;
        lock.unlock();
        (*work_)(worker);
        lock.lock();
        if (--running_ == 0) finished_.notify_one();
    }
}

}  // namespace plcp_em::io
