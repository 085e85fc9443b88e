// Running sdsl's long steps, which cannot be cancelled, so that a signal still ends the program at once.
#pragma once

#include <chrono>
#include <future>
#include <thread>

namespace plcp_em::cli {

/// Returns `work()`, which runs on a thread of its own while the caller calls `wait()` again and again.
/// If `wait` throws, the thread is left running, so `work` must own all that it uses.
template <class t_work, class t_wait>
auto run_aside(t_work work, t_wait wait) {
    std::packaged_task<decltype(work())()> task(std::move(work));
    auto result = task.get_future();
    std::thread thread(std::move(task));
    try {
        while (result.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) wait();
    } catch (...) {
        thread.detach();
        throw;
    }
    thread.join();
    return result.get();
}

}  // namespace plcp_em::cli
