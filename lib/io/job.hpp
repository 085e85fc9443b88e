// What all parts of one call share: the budget, the threads, progress and cancellation, and the accounts.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "io/forecast.hpp"
#include "io/memory.hpp"
#include "io/thread_team.hpp"
#include "plcp_em/options.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em::io {

class checkpoint;
class transfer_pool;
class transfer_queue;

/// A sum that threads add to often. Each CPU adds to a cache line of its own, so that they do not slow each other.
class shared_sum {
  public:
    void add(u64 amount);
    u64 total() const;

  private:
    struct alignas(128) shard {
        std::atomic<u64> sum{0};
    };
    std::array<shard, 16> shards_;
};

/// Bytes that files have moved and hold. Every `file` of a job counts here.
struct io_accounts {
    shared_sum bytes_read, bytes_written;
    gauge disk_bytes;
    u64 inherited_bytes = 0;  ///< What earlier runs had left in the checkpoint.
};

class job {
  public:
    /// Thousands of files may each earn the same warning.
    static constexpr size_t max_warnings = 100;

    explicit job(const options& settings);

    const options& settings() const { return settings_; }
    /// The most threads that the user and the budget allow.
    unsigned threads() const { return settings_.threads; }
    const std::string& scratch_dir() const { return settings_.scratch_dir; }
    memory_budget& memory() { return memory_; }
    io_accounts& accounts() { return accounts_; }
    /// The report, for the phases to fill in. No phase passes anything to another through it.
    report& summary() { return report_; }
    /// Warnings past `max_warnings` are summed up in one more. Another worker's is given when `parallel` ends.
    void warn(const std::string& message);
    /// These two are only for the caller's thread.
    void note_text_file(file_report file);
    void advise(const std::string& message) const;
    /// Says, once, that the job uses the work of an earlier run.
    void note_resumed();
    /// Null unless the job has a checkpoint.
    checkpoint* saves() const { return checkpoint_.get(); }
    void set_checkpoint(std::shared_ptr<checkpoint> opened) { checkpoint_ = std::move(opened); }
    forecast& future() { return future_; }
    /// Since the job began.
    double seconds() const { return std::chrono::duration<double>(clock::now() - start_).count(); }
    std::optional<double> seconds_left() const;
    /// Has the caller's thread call `ring`, which throws, at its first `poll` from that many `seconds` on.
    void set_alarm(double seconds, std::function<void()> ring) {
        alarm_seconds_ = seconds;
        ring_ = std::move(ring);
    }

    disk_access access() const { return access_; }
    /// The size to aim for in requests to the device.
    size_t request_bytes() const { return request_bytes_; }
    /// The buffer for one of many writers, which does with `cached_bytes` if the page cache holds the job.
    size_t write_bytes(size_t cached_bytes) const {
        return access_ == disk_access::cached ? cached_bytes : request_bytes_;
    }
    /// These two are only for direct access.
    transfer_pool& transfer_memory() { return *transfer_memory_; }
    transfer_queue& transfers() { return *transfers_; }
    /// Defined in io/files/access.cpp, which knows the types.
    friend void set_access(job& owner, disk_access wanted, size_t request_bytes);

    /// Ends the running phase and starts the next, which is done after `total_work` units of `advance`.
    void begin_phase(const std::string& name, u64 total_work);
    /// Corrects that: so many units are left. Only on the caller's thread.
    void expect_work(u64 work_left);
    /// Says that the phase will begin again, for the work that is left. Only on the caller's thread.
    void postpone_phase();
    /// Says that an earlier run has done this share of a phase that is to come, or has just begun.
    void pass_over(const std::string& phase, double share);
    const std::string& phase() const { return phase_; }
    /// Of the running phase, with what was done before it last began.
    double share_done() const;
    /// Counts work done, then polls. Any worker may call it.
    void advance(u64 work);
    /// Throws if the job is cancelled or another worker has failed. Every read and write calls it.
    void poll();
    /// Runs `work`, and keeps what it throws for the next `poll`. For destructors, and for threads.
    void guard(const std::function<void()>& work) noexcept;

    /// Runs `work(0)` to `work(workers - 1)` at once, and rethrows the first exception. Does not nest.
    void parallel(unsigned workers, const thread_team::task& work);
    /// Runs `work(worker, i)` for every i below `count`; each worker takes the next i when it is free.
    void parallel_for(unsigned workers, size_t count, const std::function<void(unsigned, size_t)>& work);

    /// Calls `wait()`, and counts its time as spent waiting for other workers.
    template <class t_wait>
    void wait_for_others(t_wait wait) {
        const auto start = clock::now();
        wait();
        waited_ticks_.add(static_cast<u64>((clock::now() - start).count()));
    }
    /// Takes a lock that workers share, and counts any wait for it.
    std::unique_lock<std::mutex> lock(std::mutex& shared) {
        if (!shared.try_lock()) wait_for_others([&] { shared.lock(); });
        return {shared, std::adopt_lock};
    }

    /// Ends the last phase, sums up, and gives the report away.
    report finish();

  private:
    using clock = std::chrono::steady_clock;

    void end_phase();
    double fraction_done() const;
    void show_progress();
    void throw_failure();

    options settings_;
    memory_budget memory_;
    memory_share thread_overhead_;
    io_accounts accounts_;
    report report_;
    disk_access access_ = disk_access::cached;
    size_t request_bytes_ = 16 * kib;
    std::shared_ptr<transfer_pool> transfer_memory_;
    std::shared_ptr<transfer_queue> transfers_;

    std::thread::id caller_ = std::this_thread::get_id();
    clock::time_point start_ = clock::now(), phase_start_ = start_, last_shown_ = start_;
    clock::duration parallel_time_{};  // for which several workers ran in this phase
    shared_sum waited_ticks_;
    u64 waited_before_phase_ = 0;
    std::string phase_;
    u64 total_work_ = 0, work_before_phase_ = 0;
    shared_sum work_done_;
    forecast future_;
    double alarm_seconds_ = 0;
    std::function<void()> ring_;
    double share_before_ = 0;                      // of the running phase, done before it began
    std::map<std::string, double> shares_before_;  // the same for those to come

    std::mutex failure_mutex_;
    std::exception_ptr failure_;
    std::vector<std::string> workers_warnings_;  // under the same lock
    std::atomic<bool> failed_{false};
    std::atomic<unsigned> running_{0};
    thread_team team_;
    std::shared_ptr<checkpoint> checkpoint_;  // last, since its files use all the rest
};

}  // namespace plcp_em::io
