#include "io/transfer_queue.hpp"

#include <linux/aio_abi.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "io/file.hpp"
#include "io/retry.hpp"

namespace plcp_em::io {
namespace {

constexpr size_t max_in_flight = 512;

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
    std::array<iocb, max_batch> controls;
    std::array<iocb*, max_batch> list{};
    for (size_t i = 0; i < batch.size(); ++i) list[i] = &(controls[i] = control_block(*batch[i]));

    std::unique_lock lock(mutex_);
    int code = 0;
    while (in_flight_ + batch.size() > max_in_flight && code == 0) code = collect(lock);
    for (transfer* each : batch) each->in_flight = true;
    in_flight_ += batch.size();
    // Submitting under the lock would hold up the other workers. But a thread that collects must not wait for ever
    // for a transfer that the system then refuses, so it waits with a timeout.
    lock.unlock();
    size_t started = 0;
    while (started < batch.size() && code == 0) {
        const long count =
            retry([&] { return ::syscall(SYS_io_submit, context_, batch.size() - started, &list[started]); });
        if (count <= 0) code = count < 0 ? errno : EAGAIN;
        started += count > 0 ? static_cast<size_t>(count) : 0;
    }
    if (code == 0) return;
    lock.lock();
    for (transfer* refused : batch.subspan(started)) {
        refused->in_flight = false;
        refused->result = -code;
        --in_flight_;
    }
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
    const int code = count < 0 && errno != EINTR ? errno : 0;
    lock.lock();
    for (const io_event& event : span<const io_event>(events).first(count < 0 ? 0 : static_cast<size_t>(count))) {
        auto* ended = reinterpret_cast<transfer*>(event.data);  // NOLINT(performance-no-int-to-ptr)
        ended->result = event.res;
        ended->in_flight = false;
        --in_flight_;
    }
    collecting_ = false;
    collected_.notify_all();
    return code;
}

void transfer_queue::wait(transfer& request) {
    const bool reads = request.way == transfer::direction::read;
    while (true) {
        std::unique_lock lock(mutex_);
        int code = 0;
        while (request.in_flight && code == 0) code = collect(lock);
        if (code == 0 && request.result < 0) code = static_cast<int>(-request.result);
        lock.unlock();
        if (code != 0) throw_failed_at(request.call(), request.target->name(), request.offset, code);

        const auto moved = static_cast<size_t>(request.result), whole = moved - moved % direct_unit_bytes;
        if (moved >= request.needed_bytes) return;
        if (whole == 0 && reads) request.target->throw_cut_short(request.offset + moved);
        if (whole == 0) throw_failed_at("write", request.target->name(), request.offset + moved, ENOSPC);
        request.offset += whole;
        request.data = request.data.subspan(whole);
        request.needed_bytes -= whole;
        start(request);
    }
}

void transfer_queue::abandon(transfer& request) noexcept {
    std::unique_lock lock(mutex_);
    while (request.in_flight) collect(lock);
}

}  // namespace plcp_em::io
