#include "io/job.hpp"

#include <algorithm>
#include <cstdlib>

#include "io/limits.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

constexpr auto progress_interval = std::chrono::milliseconds(100);
/// A shorter phase has little heap to give back.
constexpr auto least_trimmed_phase = std::chrono::milliseconds(200);

// A thread needs RAM that no buffer accounts for: its stack, its malloc arena, the lists of its files. For a few
// threads that lies within the 8 MiB beyond the budget. Any more are paid for from the budget, up to an eighth of it.
constexpr unsigned unpaid_threads = 4;
constexpr u64 thread_bytes = mib;

options with_defaults(options settings) {
    if (settings.threads == 0) settings.threads = machine_limits().cpus();
    settings.threads =
        static_cast<unsigned>(std::min<u64>(settings.threads, unpaid_threads + settings.ram_bytes / 8 / thread_bytes));
    if (settings.scratch_dir.empty()) {
        const char* from_environment = std::getenv("TMPDIR");
        settings.scratch_dir = from_environment != nullptr && *from_environment != 0 ? from_environment : "/tmp";
    }
    return settings;
}

}  // namespace

void shared_sum::add(u64 amount) {
    shards_[current_cpu() % shards_.size()].sum.fetch_add(amount, std::memory_order_relaxed);
}

u64 shared_sum::total() const {
    u64 sum = 0;
    for (const shard& each : shards_) sum += each.sum;
    return sum;
}

job::job(const options& settings)
    : settings_(with_defaults(settings)),
      memory_(settings.ram_bytes),
      thread_overhead_(memory_, (threads() - std::min(threads(), unpaid_threads)) * thread_bytes) {
    report_.threads = 1;
}

void job::warn(const std::string& message) {
    if (std::this_thread::get_id() != caller_) {
        const std::lock_guard lock(failure_mutex_);
        return workers_warnings_.push_back(message);
    }
    std::vector<std::string>& all = report_.warnings;
    if (all.size() > max_warnings) return;
    all.push_back(all.size() < max_warnings ? message : "further warnings are left out");
    if (settings_.on_warning) settings_.on_warning(all.back());
}

void job::note_text_file(file_report file) {
    if (settings_.on_text_file) return settings_.on_text_file(file);
    report_.files.push_back(std::move(file));
}

void job::advise(const std::string& message) const {
    if (settings_.on_advice) settings_.on_advice(message);
}

void job::note_resumed() {
    if (!std::exchange(report_.resumed, true) && settings_.on_resume) settings_.on_resume();
}

void job::begin_phase(const std::string& name, u64 total_work) {
    if (failed_) throw_failure();
    end_phase();
    phase_ = name;
    future_.begin(name);
    const auto earlier = shares_before_.extract(name);
    share_before_ = earlier ? earlier.mapped() : 0;
    total_work_ = total_work;
    work_before_phase_ = work_done_.total();
    show_progress();
}

void job::expect_work(u64 work_left) {
    const u64 before = std::exchange(total_work_, work_done_.total() - work_before_phase_ + work_left);
    if (before > 0) future_.scale_running(static_cast<double>(total_work_) / static_cast<double>(before));
}

void job::postpone_phase() {
    shares_before_[phase_] = share_done();
    future_.postpone(phase_, fraction_done());
}

void job::pass_over(const std::string& phase, double share) {
    if (phase != phase_) {
        shares_before_[phase] = share;
        return future_.scale_coming(phase, 1 - share);
    }
    share_before_ = share;
    expect_work(static_cast<u64>(static_cast<double>(total_work_) * (1 - share)));
}

double job::share_done() const {
    return share_before_ + (1 - share_before_) * fraction_done();
}

void job::end_phase() {
    if (phase_.empty()) return;
    auto& phases = report_.phases;
    auto phase = std::find_if(phases.begin(), phases.end(), [&](const phase_report& p) { return p.name == phase_; });
    if (phase == phases.end()) phase = phases.insert(phase, phase_report{phase_});

    const auto now = clock::now();
    const clock::duration time = now - std::exchange(phase_start_, now);
    phase->seconds += std::chrono::duration<double>(time).count();
    future_.end(std::chrono::duration<double>(time).count());
    phase->serial_seconds += std::chrono::duration<double>(time - std::exchange(parallel_time_, {})).count();
    const u64 waited = waited_ticks_.total() - std::exchange(waited_before_phase_, waited_ticks_.total());
    phase->waiting_seconds += std::chrono::duration<double>(clock::duration(static_cast<clock::rep>(waited))).count();
    const u64 read = accounts_.bytes_read.total(), written = accounts_.bytes_written.total();
    phase->bytes_read += read - std::exchange(report_.bytes_read, read);
    phase->bytes_written += written - std::exchange(report_.bytes_written, written);
    phase->peak_disk_bytes = std::max(phase->peak_disk_bytes, accounts_.disk_bytes.peak());
    report_.peak_disk_bytes = std::max(report_.peak_disk_bytes, phase->peak_disk_bytes);
    accounts_.disk_bytes.restart_peak();
    phase_.clear();
    // Each thread's malloc keeps what the phase has freed, and the next may need it on another thread.
    if (time > least_trimmed_phase) trim_heap();
}

void job::advance(u64 work) {
    work_done_.add(work);
    poll();
}

void job::poll() {
    if (failed_.load(std::memory_order_relaxed)) throw_failure();
    if (std::this_thread::get_id() != caller_) return;
    if (ring_ && seconds() >= alarm_seconds_) std::exchange(ring_, nullptr)();
    if (settings_.on_progress && !phase_.empty() && clock::now() - last_shown_ >= progress_interval) show_progress();
}

void job::throw_failure() {
    const std::lock_guard lock(failure_mutex_);
    std::rethrow_exception(failure_);
}

double job::fraction_done() const {
    const auto done = static_cast<double>(work_done_.total() - work_before_phase_);
    return std::min(done / static_cast<double>(std::max<u64>(total_work_, 1)), 1.0);
}

std::optional<double> job::seconds_left() const {
    return future_.seconds_left(fraction_done(), std::chrono::duration<double>(clock::now() - phase_start_).count());
}

void job::show_progress() {
    if (!settings_.on_progress) return;
    last_shown_ = clock::now();
    if (!settings_.on_progress({phase_, share_done(), seconds_left(), accounts_.disk_bytes.now()})) {
        throw cancelled_error("cancelled during the phase '" + phase_ + "'");
    }
}

void job::guard(const std::function<void()>& work) noexcept {
    try {
        work();
    } catch (...) {
        const std::lock_guard lock(failure_mutex_);
        if (!failure_) failure_ = std::current_exception();
        failed_ = true;
    }
}

void job::parallel(unsigned workers, const thread_team::task& work) {
    if (workers <= 1) return work(0);
    report_.threads = std::max(report_.threads, workers);
    const auto start = clock::now();
    const auto guarded = [&](unsigned worker) {
        guard([&] { work(worker); });
        if (--running_ == 1) parallel_time_ += clock::now() - start;
    };
    running_ = workers;
    team_.run(workers, guarded, [&] { guard([&] { poll(); }); });
    if (failed_.exchange(false)) std::rethrow_exception(std::exchange(failure_, nullptr));
    for (const std::string& message : std::exchange(workers_warnings_, {})) warn(message);
}

void job::parallel_for(unsigned workers, size_t count, const std::function<void(unsigned, size_t)>& work) {
    std::atomic<size_t> next{0};
    parallel(static_cast<unsigned>(std::min<size_t>(workers, count)), [&](unsigned worker) {
        for (size_t i = next++; i < count; i = next++) work(worker, i);
    });
}

report job::finish() {
    if (failed_) throw_failure();
    end_phase();
    report_.seconds = seconds();
    report_.peak_ram_bytes = memory_.peak_bytes();
    return std::move(report_);
}

}  // namespace plcp_em::io
