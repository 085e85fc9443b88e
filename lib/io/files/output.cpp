#include "io/files/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <random>

#include "io/files/disk_space.hpp"
#include "io/files/system_calls.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

constexpr u64 writeback_bytes = 2 * mib;

}  // namespace

output::output(job& owner, output_file target) : job_(&owner), target_(std::move(target)) {
    if (target_.receiver) return;
    path_.emplace(target_.name);
    // A file with no name can get one only through /proc.
    int descriptor = ::access("/proc/self/fd", X_OK) == 0 ? try_open_unnamed(path_->folder()) : -1;
    if (descriptor < 0) {
        const mode_t mode = path_->is_taken() ? 0600 : 0666;  // until `seal` passes on the earlier file's
        descriptor = stage(
            "open", [=](const char* path) { return ::open(path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode); });
    }
    file_ = std::make_unique<file>(owner, descriptor, target_.name, 0);
}

output::~output() {
    if (!staged_path_.empty()) ::unlink(staged_path_.c_str());
}

int output::stage(const char* call, const std::function<int(const char*)>& create) {
    while (true) {
        std::string path = path_->folder() + "/.plcp-em-" + std::to_string(std::random_device()());
        const int result = retry([&] { return create(path.c_str()); });
        if (result < 0 && errno == EEXIST) continue;
        if (result < 0) throw_system_error(call, target_.name);
        staged_path_ = std::move(path);
        return result;
    }
}

void output::append(const_bytes data) {
    size_ += data.size();
    if (target_.receiver) return target_.receiver(as_chars(data));
    file_->append(data);
    // Starting the disk now leaves little for the final sync, which also reports any failure of these writes.
    for (; file_->size() - flushed_bytes_ >= writeback_bytes; flushed_bytes_ += writeback_bytes) {
        file_->start_writeback(flushed_bytes_, writeback_bytes);
        if (job_->access() == disk_access::cached || flushed_bytes_ < 2 * writeback_bytes) continue;
        file_->finish_writeback(flushed_bytes_ - 2 * writeback_bytes, writeback_bytes);
    }
}

void output::require_room(u64 needed_bytes) const {
    if (!target_.receiver) require_disk(path_->folder(), needed_bytes);
}

void output::seal() {
    if (!file_) return;
    path_->pass_on_access(file_->descriptor());
    file_->sync();
    if (staged_path_.empty()) {
        const std::string self = "/proc/self/fd/" + std::to_string(file_->descriptor());
        stage("link",
              [&](const char* path) { return ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW); });
    }
    file_->close();
    file_.reset();
}

void output::commit() {
    if (target_.receiver) return;
    seal();
    const std::string finished = std::exchange(staged_path_, "");
    if (retry([&] { return std::rename(finished.c_str(), path_->file().c_str()); }) != 0) {
        throw io_error(target_.name + ": rename failed: " + std::generic_category().message(errno) +
                       "; the finished result is kept as " + finished);
    }
    is_in_place_ = true;
    path_->sync_folder();
}

void output::withdraw() noexcept {
    if (std::exchange(is_in_place_, false)) ::unlink(path_->file().c_str());
}

}  // namespace plcp_em::io
