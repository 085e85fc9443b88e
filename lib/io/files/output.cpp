#include "io/files/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <random>

#include "io/files/disk_space.hpp"
#include "io/files/system_calls.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {

namespace {

constexpr const char* hidden_prefix = ".plcp-em-";

}  // namespace

output::output(job& owner, output_file target, const std::optional<std::vector<std::string>>& hidden_files)
    : job_(&owner), target_(std::move(target)) {
    if (target_.receiver) return;
    path_.emplace(target_.name);
    remove_dead_stages(hidden_files ? *hidden_files : hidden_files_in(path_->folder()));
    // A file with no name can get one only through /proc.
    int descriptor = ::access("/proc/self/fd", X_OK) == 0 ? try_open_unnamed(path_->folder()) : -1;
    if (descriptor < 0) {
        const mode_t mode = path_->is_taken() ? 0600 : 0666;  // until `seal` passes on the earlier file's
        descriptor = stage(
            "open", [=](const char* path) { return ::open(path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode); });
    }
    write_to(descriptor);
}

void output::write_to(int descriptor) {
    file_ = std::make_unique<file>(*job_, descriptor, target_.name, size_);
    try_lock(descriptor, F_WRLCK);
}

std::string output::stage_prefix() const {
    u64 hash = 0;
    for (const char letter : std::filesystem::path(path_->file()).filename().string())
        hash = mix(hash + static_cast<u8>(letter));
    return hidden_prefix + std::to_string(hash) + "-";
}

std::string output::hidden_path() const {
    return path_->folder() + "/" + stage_prefix() + std::to_string(std::random_device()());
}

std::vector<std::string> output::hidden_files_in(const std::string& folder) {
    std::vector<std::string> paths;
    std::error_code unreadable;
    for (std::filesystem::directory_iterator entry(folder, unreadable), end; entry != end;
         entry.increment(unreadable)) {
        if (entry->path().filename().string().rfind(hidden_prefix, 0) == 0) paths.push_back(entry->path());
    }
    return paths;
}

void output::remove_dead_stages(const std::vector<std::string>& hidden_files) const {
    const std::string prefix = stage_prefix();
    for (const std::string& path : hidden_files) {
        if (std::filesystem::path(path).filename().string().rfind(prefix, 0) != 0) continue;
        const int descriptor = ::open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        if (descriptor < 0) continue;
        const lock_outcome outcome = try_lock(descriptor, F_RDLCK);
        ::close(descriptor);
        if (outcome == lock_outcome::taken) ::unlink(path.c_str());
        if (outcome == lock_outcome::unsupported)
            job_->warn(path + ": is left over, unless another job is writing this output; if not, remove it");
    }
}

output::~output() {
    if (!staged_path_.empty()) ::unlink(staged_path_.c_str());
    if (!earlier_path_.empty()) ::unlink(earlier_path_.c_str());
}

int output::try_stage(const std::function<int(const char*)>& create) {
    while (true) {
        std::string path = hidden_path();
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

bool output::adopt(const std::shared_ptr<file>& whole, const std::function<void()>& check) {
    if (target_.receiver) return false;
    adopted_ = whole;
    check_adopted_ = check;
    return true;
}

void output::take_adopted() {
    check_adopted_();
    const std::string own_path = staged_path_, path = adopted_->name();
    const auto link = [&](const char* staged) { return ::linkat(AT_FDCWD, path.c_str(), AT_FDCWD, staged, 0); };
    if (try_stage(link) < 0) return copy_file(*job_, *adopted_, *this);
    if (!own_path.empty()) ::unlink(own_path.c_str());
    adopted_->sync();
    const int descriptor = retry([&] { return ::open(staged_path_.c_str(), O_WRONLY | O_CLOEXEC); });
    if (descriptor < 0) throw_system_error("open", target_.name);
    size_ = adopted_->size();
    write_to(descriptor);
}

void output::require_room(u64 needed_bytes) const {
    if (!target_.receiver) require_disk(*job_, path_->folder(), needed_bytes);
}

void output::seal() {
    if (!file_ || std::exchange(is_sealed_, true)) return;
    if (adopted_) take_adopted();
    path_->pass_on_access(file_->descriptor());
    file_->sync();
    if (staged_path_.empty()) {
        const std::string self = "/proc/self/fd/" + std::to_string(file_->descriptor());
        stage("link",
              [&](const char* path) { return ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW); });
    }
}

void output::close() {
    if (file_) std::exchange(file_, nullptr)->close();
}

std::pair<u64, u64> output::stamp() const {
    struct stat status {};
    if (!path_ || ::stat((is_sealed_ ? staged_path_ : path_->file()).c_str(), &status) != 0) return {};
    return {status.st_size, mix(static_cast<u64>(status.st_mtim.tv_sec)) + static_cast<u64>(status.st_mtim.tv_nsec)};
}

void output::hide_earlier() {
    if (!path_ || !path_->is_taken()) return;
    const std::string path = hidden_path();
    if (retry([&] { return std::rename(path_->file().c_str(), path.c_str()); }) != 0)
        throw_system_error("rename", target_.name);
    earlier_path_ = path;
}

void output::bring_back_earlier() noexcept {
    if (!earlier_path_.empty()) std::rename(earlier_path_.c_str(), path_->file().c_str());
    earlier_path_.clear();
}

void output::commit() {
    if (target_.receiver) return;
    seal();
    close();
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
