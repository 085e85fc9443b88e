#include "io/files/transfer_queue.hpp"

#include <linux/aio_abi.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>

#include "io/files/file.hpp"
#include "io/files/system_calls.hpp"

namespace plcp_em::io {
namespace {

iocb control_block(const transfer& request) {
    iocb control{};
    control.aio_data = reinterpret_cast<std::uintptr_t>(&request);
    control.aio_lio_opcode = request.way == transfer::direction::read ? IOCB_CMD_PREAD : IOCB_CMD_PWRITE;
    control.aio_fildes = static_cast<u32>(request.target->direct_descriptor());
    control.aio_buf = reinterpret_cast<std::uintptr_t>(request.data.data());
    control.aio_nbytes = request.data.size();
    control.aio_offset = static_cast<std::int64_t>(request.offset);
    return control;
}

}  // namespace

std::unique_ptr<transfer_queue> transfer_queue::create() {
    aio_context_t context = 0;
    if (::syscall(SYS_io_setup, max_in_flight, &context) != 0) return nullptr;
    return std::unique_ptr<transfer_queue>(new transfer_queue(context));
}

transfer_queue::~transfer_queue() {
    ::syscall(SYS_io_destroy, context_);
}

void transfer_queue::start(span<transfer* const> batch) {
    std::unique_lock lock(mutex_);
    int code = 0;
    while (in_flight_.size() + batch.size() > max_in_flight && code == 0) code = collect(lock);
    std::array<transfer*, max_batch> direct{};
    size_t count = 0;
    for (transfer* each : batch) {
        each->result = -EINVAL;
        if (each->target->has_refused_direct()) continue;
        in_flight_.push_back(each);
        each->in_flight = true;
        direct[count++] = each;
    }
    // Submitting under the lock would hold up the other workers. But a thread that collects must not wait for ever
    // for a transfer that the system then refuses, so it waits with a timeout.
    lock.unlock();

    std::array<iocb, max_batch> controls;
    std::array<iocb*, max_batch> list{};
    for (size_t i = 0; i < count; ++i) list[i] = &(controls[i] = control_block(*direct[i]));
    for (size_t next = 0; next < count;) {
        const long started =
            code != 0 ? 0 : retry([&] { return ::syscall(SYS_io_submit, context_, count - next, &list[next]); });
        if (started > 0) {
            next += static_cast<size_t>(started);
            continue;
        }
        // The error is that of the first transfer alone.
        const int cause = code != 0 ? code : started < 0 ? errno : EAGAIN;
        const std::lock_guard landing(mutex_);
        land(*direct[next++], -cause);
    }
}

void transfer_queue::land(transfer& request, std::int64_t result) {
    request.result = result;
    request.in_flight = false;
    in_flight_.erase(std::find(in_flight_.begin(), in_flight_.end(), &request));
}

int transfer_queue::collect(std::unique_lock<std::mutex>& lock) {
    if (collecting_) {
        collected_.wait(lock);
        return 0;
    }
    collecting_ = true;
    lock.unlock();
    std::array<io_event, 32> events{};
    timespec patience{1, 0};
    const long count = ::syscall(SYS_io_getevents, context_, 1L, events.size(), events.data(), &patience);
    const int code = count < 0 && errno != EINTR && errno != EAGAIN ? errno : 0;
    lock.lock();
    for (const io_event& event : span<const io_event>(events).first(count < 0 ? 0 : static_cast<size_t>(count))) {
        land(*reinterpret_cast<transfer*>(event.data), event.res);  // NOLINT(performance-no-int-to-ptr)
    }
    collecting_ = false;
    collected_.notify_all();
    return code;
}

void transfer_queue::wait(transfer& request) {
    while (true) {
        std::unique_lock lock(mutex_);
        int code = 0;
        while (request.in_flight && code == 0) code = collect(lock);
        lock.unlock();
        if (code == 0 && request.can_be_repeated()) return repeat(request);
        if (code == 0 && request.result < 0) code = static_cast<int>(-request.result);
        if (code != 0) throw_failed_at(request.call(), request.target->name(), request.offset, code);

        const auto moved = static_cast<size_t>(request.result), whole = moved - moved % direct_unit_bytes;
        if (moved >= request.needed_bytes) return;
        if (whole == 0) return repeat(request);  // which finds the cause, if there is one
        request.offset += whole;
        request.data = request.data.subspan(whole);
        request.needed_bytes -= whole;
        start(request);
    }
}

void transfer_queue::repeat(transfer& request) {
    const file& target = *request.target;
    if (request.result == -EINVAL) fall_back(target);
    if (!target.try_transfer(request)) {
        fall_back(target);
        if (!target.try_transfer(request)) throw_failed_at(request.call(), target.name(), request.offset, EINVAL);
    }
    request.result = static_cast<std::int64_t>(request.needed_bytes);
}

void transfer_queue::fall_back(const file& target) {
    std::unique_lock lock(mutex_);
    target.refuse_direct();
    const auto is_its = [&](const transfer* each) { return each->target == &target; };
    while (std::any_of(in_flight_.begin(), in_flight_.end(), is_its)) {
        if (const int code = collect(lock); code != 0) throw_failed_at("wait", target.name(), 0, code);
    }
    target.use_cache();
}

void transfer_queue::abandon(transfer& request) noexcept {
    std::unique_lock lock(mutex_);
    while (request.in_flight) collect(lock);
}

}  // namespace plcp_em::io
