#include "io/files/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "io/files/read_ahead.hpp"
#include "io/files/system_calls.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

/// Large transfers are cut to this, so that a cancelled job does not wait for them.
constexpr size_t max_transfer_bytes = 8 * mib;

std::string reason(int code) {
    return std::generic_category().message(code);
}

const char* remedy(int code) {
    switch (code) {
        case ENOSPC:
            return "; free some space, or choose another folder";
        case EDQUOT:
            return "; free some of your quota, or choose another folder";
        case EFBIG:
            return "; raise the file size limit (ulimit -f)";
        case EMFILE:
            return "; raise the limit on open files (ulimit -n)";
        case ENOENT:
        case ENOTDIR:
        case EACCES:
        case EROFS:
            return "; choose a folder that exists and can be written";
        case ENAMETOOLONG:
            return "; choose a shorter name";
        default:
            return "";
    }
}

}  // namespace

void throw_system_error(const std::string& call, const std::string& path) {
    const int code = errno;
    throw io_error(path + ": " + call + " failed: " + reason(code) + remedy(code));
}

void throw_failed_at(const char* call, const std::string& path, u64 offset, int code) {
    const std::string what = std::string(call) + " at byte " + std::to_string(offset);
    errno = code;
    throw_system_error(what, path);
}

file::file(job& owner, int descriptor, std::string name, u64 size)
    : job_(&owner),
      descriptor_(descriptor),
      name_(std::make_shared<const std::string>(std::move(name))),
      foreign_bytes_(size),
      size_(size) {}

file::~file() {
    if (direct_descriptor_ >= 0 && direct_descriptor_ != descriptor_) ::close(direct_descriptor_);  // holds no data
    if (descriptor_ < 0) return;
    if (foreign_bytes_ > 0) {
        ::close(descriptor_);  // an input: nothing can be lost
    } else {
        // Past the end this waits for nothing, but it tells of any write that has failed.
        job_->guard([this] { await_writeback(size_ + huge_page_bytes, 1); });
        job_->guard([this] { close(); });
    }
    job_->accounts().disk_bytes.subtract(size_ - foreign_bytes_ - hole_bytes_);
}

void file::throw_cut_short(u64 offset) const {
    throw io_error(*name_ + ": read at byte " + std::to_string(offset) + " failed: the file has been cut short");
}

void file::announce(u64 offset, u64 size, read_ahead& ahead) const {
    ahead.expect(*this, offset, size);
}

void file::fetch(u64 offset, bytes out, read_ahead* ahead) const {
    for (size_t done = ahead != nullptr ? ahead->take(*this, offset, out) : 0; done < out.size();) {
        job_->poll();
        const bytes rest = out.subspan(done);
        done += bypasses_cache_ ? read_direct(offset + done, rest) : read_cached(offset + done, rest);
    }
}

size_t file::read_cached(u64 offset, bytes out) const {
    const size_t wanted = std::min(out.size(), max_transfer_bytes);
    const auto got = retry([&] { return ::pread(descriptor_, out.data(), wanted, static_cast<off_t>(offset)); });
    if (got < 0) throw_failed_at("read", *name_, offset, errno);
    if (got == 0) throw_cut_short(offset);
    job_->accounts().bytes_read.add(static_cast<u64>(got));
    return static_cast<size_t>(got);
}

size_t file::read_direct(u64 offset, bytes out) const {
    alignas(direct_unit_bytes) std::array<u8, 8 * direct_unit_bytes> units;
    const size_t skipped = offset % direct_unit_bytes, needed = std::min(skipped + out.size(), units.size());
    transfer request{
        transfer::direction::read, this, offset - skipped, {units.data(), round_up(needed, direct_unit_bytes)}, needed};
    job_->accounts().bytes_read.add(request.data.size());
    job_->transfers().start(request);
    try {
        job_->transfers().wait(request);
    } catch (...) {
        job_->transfers().abandon(request);
        throw;
    }
    std::memcpy(out.data(), &units[skipped], needed - skipped);
    return needed - skipped;
}

void file::count_up_to(u64 end) {
    for (u64 old = size_; old < end;) {
        if (size_.compare_exchange_weak(old, end)) return static_cast<void>(job_->accounts().disk_bytes.add(end - old));
    }
}

void file::write(u64 offset, const_bytes data) {
    if (!data.empty()) count_up_to(offset + data.size());
    while (!data.empty()) {
        job_->poll();
        const size_t wanted = std::min(data.size(), max_transfer_bytes);
        const auto put = retry([&] { return ::pwrite(descriptor_, data.data(), wanted, static_cast<off_t>(offset)); });
        if (put <= 0) throw_failed_at("write", *name_, offset, put == 0 ? ENOSPC : errno);
        job_->accounts().bytes_written.add(static_cast<u64>(put));
        offset += static_cast<u64>(put);
        data = data.subspan(static_cast<size_t>(put));
    }
}

void file::append_and_write_back(const_bytes data) {
    constexpr u64 step = 2 * mib;
    u64 first = size_ - size_ % step;
    for (append(data); size_ - first >= step; first += step) {
        start_writeback(first, step);
        if (first < backlog_bytes) continue;
        if (job_->access() != disk_access::cached) {
            finish_writeback(first - backlog_bytes, step);
        } else if (job_->settings().time_limit) {
            await_writeback(first - backlog_bytes, step);
        }
    }
}

void file::write_through(u64 offset, bytes data) {
    count_up_to(offset + data.size());
    if (open_direct() && try_transfer({transfer::direction::write, this, offset, data, data.size()}))
        return job_->accounts().bytes_written.add(data.size());
    refuse_direct();
    write(offset, data);
}

void file::set_length(u64 size) {
    if (retry([&] { return ::ftruncate(descriptor_, static_cast<off_t>(size)); }) != 0) {
        throw_system_error("truncate", *name_);
    }
    extended_bytes_ = size;
}

void file::truncate(u64 size, u64 hole_bytes) {
    if (size >= size_) return;
    set_length(size);
    job_->accounts().disk_bytes.subtract(size_.exchange(size) - size - hole_bytes);
    hole_bytes_ -= hole_bytes;
}

u64 file::punch_hole(u64 offset, u64 size) {
    const u64 whole_units = size_ - size_ % direct_unit_bytes;
    size = std::min(size, whole_units - std::min(whole_units, offset));
    if (size == 0 || ::fallocate(descriptor_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset),
                                 static_cast<off_t>(size)) != 0) {
        return 0;
    }
    job_->accounts().disk_bytes.subtract(size);
    hole_bytes_ += size;
    return size;
}

void file::fill_hole(u64 size) {
    job_->accounts().disk_bytes.add(size);
    hole_bytes_ -= size;
}

void file::extend(u64 end) {
    if (end > extended_bytes_) set_length(round_up(end + end / 4, job_->request_bytes()));
    count_up_to(end);
}

void file::advise_needed(u64 offset, u64 size) const {
    // The system may fetch no more in one call than it would read ahead by itself.
    constexpr u64 step_bytes = 128 * kib;
    for (u64 done = 0; done < size; done += step_bytes) {
        ::posix_fadvise(descriptor_, static_cast<off_t>(offset + done),
                        static_cast<off_t>(std::min(step_bytes, size - done)), POSIX_FADV_WILLNEED);
    }
}

void file::advise_no_read_ahead() const {
    ::posix_fadvise(descriptor_, 0, 0, POSIX_FADV_RANDOM);
}

void file::start_writeback(u64 offset, u64 size) const {
    ::sync_file_range(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(size), SYNC_FILE_RANGE_WRITE);
}

void file::await_writeback(u64 offset, u64 size) const {
    const auto first = static_cast<off_t>(offset), count = static_cast<off_t>(size);
    // A failed write that is reported here would not be reported again by `sync`.
    if (retry([&] { return ::sync_file_range(descriptor_, first, count, SYNC_FILE_RANGE_WAIT_BEFORE); }) != 0 &&
        !is_unsupported(errno) && errno != ESPIPE) {
        throw_system_error("write", *name_);
    }
}

void file::finish_writeback(u64 offset, u64 size) const {
    await_writeback(offset, size);
    ::posix_fadvise(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(size), POSIX_FADV_DONTNEED);
}

bool file::bypass_cache() {
    std::call_once(direct_tried_, [this] {
        bypasses_cache_ = ::fcntl(descriptor_, F_SETFL, O_DIRECT) == 0;
        if (bypasses_cache_) direct_descriptor_ = descriptor_;
    });
    return bypasses_cache_;
}

bool file::open_direct() const {
    std::call_once(direct_tried_, [this] {
        const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
        const int mode = (::fcntl(descriptor_, F_GETFL) & O_ACCMODE) == O_RDWR ? O_RDWR : O_RDONLY;
        direct_descriptor_ = retry([&] { return ::open(self.c_str(), mode | O_DIRECT | O_CLOEXEC); });
    });
    return direct_descriptor_ >= 0 && !has_refused_direct_;
}

void file::use_cache() const {
    if (::fcntl(direct_descriptor_, F_SETFL, 0) != 0) throw_system_error("fcntl", *name_);
    bypasses_cache_ = false;
}

bool file::try_transfer(const transfer& request) const {
    const bool reads = request.way == transfer::direction::read;
    for (size_t done = 0; done < request.needed_bytes;) {
        job_->poll();
        const bytes rest = request.data.subspan(done);
        const auto offset = static_cast<off_t>(request.offset + done);
        const auto moved = retry([&] {
            return reads ? ::pread(direct_descriptor_, rest.data(), rest.size(), offset)
                         : ::pwrite(direct_descriptor_, rest.data(), rest.size(), offset);
        });
        if (moved < 0 && errno == EINVAL) return false;
        if (moved == 0 && reads) throw_cut_short(request.offset + done);
        if (moved <= 0) throw_failed_at(request.call(), *name_, request.offset + done, moved == 0 ? ENOSPC : errno);
        done += static_cast<size_t>(moved);
    }
    if (!reads && has_refused_direct_) start_writeback(request.offset, request.data.size());
    return true;
}

void file::sync() {
    job_->poll();
    if (retry([&] { return ::fsync(descriptor_); }) != 0 && !is_unsupported(errno)) throw_system_error("sync", *name_);
}

void file::close() {
    // Linux frees the descriptor even when close is interrupted, so it must not be retried.
    if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) throw_system_error("close", *name_);
}

void copy_file(job& owner, const source& from, sink& to) {
    const buffer<u8> held(owner.memory(), std::min(floor_pow2(owner.memory().free_bytes() / 2), mib));
    for (u64 at = 0; at < from.size(); at += held.size()) {
        const bytes some = held.first(std::min(held.size(), from.size() - at));
        from.read(at, some);
        to.append(some);
    }
}

void sync_folder(const std::string& folder, const std::string& context, const std::string& name) {
    const int descriptor = retry([&] { return ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC); });
    if (descriptor < 0 && errno == EACCES) return;  // a folder that can only be written cannot be synced
    if (descriptor < 0) throw_system_error(context + "open", name);
    const int code = retry([&] { return ::fsync(descriptor); }) == 0 ? 0 : errno;
    ::close(descriptor);
    errno = code;
    if (code != 0 && !is_unsupported(code)) throw_system_error(context + "sync", name);
}

shared_source open_input(job& owner, const input_file& input) {
    if (input.contents) return std::make_shared<memory_source>(input.name, as_bytes(span<const char>(*input.contents)));

    // O_NONBLOCK keeps a named pipe from blocking the open. A file under a lease then fails too, while its holder is
    // told to let go.
    const auto try_open = [&] { return ::open(input.name.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK); };
    int descriptor = retry(try_open);
    for (; descriptor < 0 && errno == EWOULDBLOCK; descriptor = retry(try_open)) {
        owner.poll();
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    if (descriptor < 0) {
        if (errno != ENOENT && errno != ENOTDIR && errno != EACCES) throw_system_error("open", input.name);
        throw input_error(input.name + ": cannot open the input: " + reason(errno) + "; check the path");
    }
    struct stat status {};
    const int code = ::fstat(descriptor, &status) == 0 ? 0 : errno;
    auto opened = std::make_shared<file>(owner, descriptor, input.name, static_cast<u64>(status.st_size));
    errno = code;
    if (code != 0) throw_system_error("stat", input.name);
    if (S_ISDIR(status.st_mode)) throw input_error(input.name + ": is a directory; name a file");
    if (!S_ISREG(status.st_mode)) {
        throw input_error(input.name + ": is not a regular file, and must be read many times; copy it to a file first");
    }
    // Some file systems honour O_NONBLOCK on a regular file, and would answer a read with EAGAIN.
    if (::fcntl(descriptor, F_SETFL, 0) != 0) throw_system_error("fcntl", input.name);
    return opened;
}

int try_open_unnamed([[maybe_unused]] const std::string& dir) {
#ifdef O_TMPFILE
    const int descriptor = retry([&] { return ::open(dir.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666); });
    if (descriptor >= 0) return descriptor;
    if (!is_unsupported(errno) && errno != EISDIR) throw_system_error("open", dir);
#endif
    return -1;
}

std::unique_ptr<file> open_temporary(job& owner) {
    const std::string name = owner.scratch_dir() + " (scratch)";
    if (const int unnamed = try_open_unnamed(owner.scratch_dir()); unnamed >= 0) {
        return std::make_unique<file>(owner, unnamed, name, 0);
    }
    std::string path = owner.scratch_dir() + "/.plcp-em-XXXXXX";
    const int descriptor = ::mkostemp(path.data(), O_CLOEXEC);
    if (descriptor < 0) throw_system_error("open", name);
    auto opened = std::make_unique<file>(owner, descriptor, name, 0);
    if (::unlink(path.c_str()) != 0) throw_system_error("unlink", path);
    return opened;
}

}  // namespace plcp_em::io
