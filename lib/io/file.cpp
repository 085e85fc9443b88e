#include "io/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "io/retry.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

/// Large transfers are cut to this, so that a cancelled job does not wait for them.
constexpr size_t max_transfer_bytes = 8 * mib;

std::string reason(int code) {
    return std::generic_category().message(code);
}

std::string at_offset(const char* call, u64 offset) {
    return std::string(call) + " at byte " + std::to_string(offset);
}

const char* remedy(int code) {
    switch (code) {
        case ENOSPC:
        case EDQUOT:
            return "; free some space, or choose another folder";
        case EFBIG:
            return "; raise the file size limit (ulimit -f)";
        case EMFILE:
            return "; raise the limit on open files (ulimit -n)";
        case ENOENT:
        case ENOTDIR:
        case EACCES:
        case EROFS:
            return "; choose a folder that exists and can be written";
        default:
            return "";
    }
}

}  // namespace

void throw_system_error(const std::string& call, const std::string& path) {
    const int code = errno;
    throw io_error(path + ": " + call + " failed: " + reason(code) + remedy(code));
}

file::file(job& owner, int descriptor, std::string name, u64 size)
    : job_(&owner), descriptor_(descriptor), name_(std::move(name)), foreign_bytes_(size), size_(size) {}

file::~file() {
    if (descriptor_ < 0) return;
    if (foreign_bytes_ > 0) {
        ::close(descriptor_);  // an input: nothing can be lost
    } else {
        job_->guard([this] { close(); });
    }
    job_->accounts().disk_bytes.subtract(size_ - foreign_bytes_);
}

void file::read(u64 offset, bytes out) const {
    while (!out.empty()) {
        job_->poll();
        const size_t wanted = std::min(out.size(), max_transfer_bytes);
        const auto got = retry([&] { return ::pread(descriptor_, out.data(), wanted, static_cast<off_t>(offset)); });
        if (got < 0) throw_system_error(at_offset("read", offset), name_);
        if (got == 0) throw io_error(name_ + ": " + at_offset("read", offset) + " failed: the file has been cut short");
        job_->accounts().bytes_read.add(static_cast<u64>(got));
        offset += static_cast<u64>(got);
        out = out.subspan(static_cast<size_t>(got));
    }
}

void file::write(u64 offset, const_bytes data) {
    if (data.empty()) return;
    const u64 end = offset + data.size();
    for (u64 old = size_; old < end;) {
        if (!size_.compare_exchange_weak(old, end)) continue;
        job_->accounts().disk_bytes.add(end - old);
        break;
    }
    while (!data.empty()) {
        job_->poll();
        const size_t wanted = std::min(data.size(), max_transfer_bytes);
        const auto put = retry([&] { return ::pwrite(descriptor_, data.data(), wanted, static_cast<off_t>(offset)); });
        if (put == 0) errno = ENOSPC;
        if (put <= 0) throw_system_error(at_offset("write", offset), name_);
        job_->accounts().bytes_written.add(static_cast<u64>(put));
        offset += static_cast<u64>(put);
        data = data.subspan(static_cast<size_t>(put));
    }
}

void file::truncate(u64 size) {
    if (size >= size_) return;
    if (retry([&] { return ::ftruncate(descriptor_, static_cast<off_t>(size)); }) != 0) {
        throw_system_error("truncate", name_);
    }
    job_->accounts().disk_bytes.subtract(size_.exchange(size) - size);
}

void file::sync() {
    job_->poll();
    if (retry([&] { return ::fsync(descriptor_); }) != 0) throw_system_error("sync", name_);
}

void file::close() {
    // Linux frees the descriptor even when close is interrupted, so it must not be retried.
    if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) throw_system_error("close", name_);
}

shared_source open_input(job& owner, const input_file& input) {
    if (input.contents) return std::make_shared<memory_source>(input.name, as_bytes(span<const char>(*input.contents)));

    // O_NONBLOCK keeps a named pipe from blocking the open; it has no effect on regular files.
    const int descriptor = retry([&] { return ::open(input.name.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK); });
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
    return opened;
}

int try_open_unnamed([[maybe_unused]] const std::string& dir) {
#ifdef O_TMPFILE
    const int descriptor = retry([&] { return ::open(dir.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666); });
    if (descriptor >= 0) return descriptor;
    if (errno != EOPNOTSUPP && errno != EISDIR && errno != EINVAL) throw_system_error("open", dir);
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

void require_disk(const std::string& dir, u64 needed_bytes) {
    struct statvfs status {};
    if (retry([&] { return ::statvfs(dir.c_str(), &status); }) != 0) throw_system_error("statvfs", dir);
    const u64 free_bytes = u64{geteuid() == 0 ? status.f_bfree : status.f_bavail} * status.f_frsize;
    if (status.f_blocks == 0 || free_bytes >= needed_bytes) return;  // some file systems report no size at all
    throw io_error(dir + ": not enough disk space: the job needs at least " + std::to_string(needed_bytes) +
                   " bytes there, and " + std::to_string(free_bytes) + " are free" + remedy(ENOSPC));
}

}  // namespace plcp_em::io
