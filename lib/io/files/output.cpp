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

int output::try_stage(const std::function<int(const char*)>& create) {
    while (true) {
        std::string path = path_->folder() + "/.plcp-em-" + std::to_string(std::random_device()());
        const int result = retry([&] { return create(path.c_str()); });
        if (result < 0 && errno == EEXIST) continue;
        if (result >= 0) staged_path_ = std::move(path);
        return result;
    }
}

int output::stage(const char* call, const std::function<int(const char*)>& create) {
    const int result = try_stage(create);
    if (result < 0) throw_system_error(call, target_.name);
    return result;
}

void output::append(const_bytes data) {
    size_ += data.size();
    target_.receiver ? target_.receiver(as_chars(data)) : file_->append_and_write_back(data);
}

bool output::adopt(const std::string& path) {
    if (!target_.receiver) adopted_path_ = path;
    return !target_.receiver;
}

void output::take_adopted() {
    const std::string own_path = staged_path_;
    const auto link = [&](const char* path) { return ::linkat(AT_FDCWD, adopted_path_.c_str(), AT_FDCWD, path, 0); };
    const shared_source adopted = open_input(*job_, {adopted_path_});
    if (try_stage(link) < 0) return copy_file(*job_, *adopted, *this);
    if (!own_path.empty()) ::unlink(own_path.c_str());
    const int descriptor = retry([&] { return ::open(staged_path_.c_str(), O_WRONLY | O_CLOEXEC); });
    if (descriptor < 0) throw_system_error("open", target_.name);
    file_ = std::make_unique<file>(*job_, descriptor, target_.name, size_ = adopted->size());
}

void output::require_room(u64 needed_bytes) const {
    if (!target_.receiver) require_disk(*job_, path_->folder(), needed_bytes);
}

void output::seal() {
    if (!file_) return;
    if (!adopted_path_.empty()) take_adopted();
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
    sync_folder(path_->folder(), "it is in place, but its folder's ", target_.name);
}

void output::withdraw() noexcept {
    if (std::exchange(is_in_place_, false)) ::unlink(path_->file().c_str());
}

}  // namespace plcp_em::io
