#include "io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <random>

#include "io/retry.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

constexpr u64 writeback_bytes = 2 * mib;

std::string parent_of(const std::string& path) {
    const size_t slash = path.rfind('/');
    return slash == std::string::npos ? "." : path.substr(0, std::max<size_t>(slash, 1));
}

void refuse_unfit_target(const std::string& path, const std::vector<input_file>& inputs) {
    if (path.empty()) throw input_error("the output path is empty; name a file");
    struct stat target {};
    if (::stat(path.c_str(), &target) != 0) return;
    if (S_ISDIR(target.st_mode)) throw input_error(path + ": the output path is a directory; name a file");
    if (!S_ISREG(target.st_mode)) throw input_error(path + ": the output path is not a regular file; name a file");
    for (const input_file& input : inputs) {
        struct stat other {};
        if (input.contents || ::stat(input.name.c_str(), &other) != 0) continue;
        if (other.st_dev != target.st_dev || other.st_ino != target.st_ino) continue;
        throw input_error(path + ": the output path is also the input " + input.name + "; choose another output");
    }
}

}  // namespace

bool output::has_path(const std::string& other) const {
    const auto resolved = [](const std::string& path) {
        std::error_code failure;
        auto result = std::filesystem::weakly_canonical(std::filesystem::absolute(path, failure), failure);
        return failure ? std::filesystem::path(path) : result;
    };
    return !target_.receiver && resolved(target_.name) == resolved(other);
}

output::output(job& owner, output_file target, const std::vector<input_file>& inputs)
    : job_(&owner), target_(std::move(target)), dir_(parent_of(target_.name)) {
    if (target_.receiver) return;
    refuse_unfit_target(target_.name, inputs);
    // A file with no name can get one only through /proc.
    int descriptor = ::access("/proc/self/fd", X_OK) == 0 ? try_open_unnamed(dir_) : -1;
    if (descriptor < 0) {
        descriptor =
            stage("open", [](const char* path) { return ::open(path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666); });
    }
    file_ = std::make_unique<file>(owner, descriptor, target_.name, 0);
}

output::~output() {
    if (!staged_path_.empty()) ::unlink(staged_path_.c_str());
}

int output::stage(const char* call, const std::function<int(const char*)>& create) {
    while (true) {
        std::string path = dir_ + "/.plcp-em-" + std::to_string(std::random_device()());
        const int result = retry([&] { return create(path.c_str()); });
        if (result < 0 && errno == EEXIST) continue;
        if (result < 0) throw_system_error(call, target_.name);
        staged_path_ = std::move(path);
        return result;
    }
}

void output::append(const_bytes data) {
    size_ += data.size();
    if (target_.receiver) return target_.receiver({reinterpret_cast<const char*>(data.data()), data.size()});
    file_->append(data);
    // Starting the disk now leaves little for the final sync, which also reports any failure of these writes.
    for (; file_->size() - flushed_bytes_ >= writeback_bytes; flushed_bytes_ += writeback_bytes) {
        file_->start_writeback(flushed_bytes_, writeback_bytes);
        if (job_->access() == disk_access::cached || flushed_bytes_ < 2 * writeback_bytes) continue;
        file_->finish_writeback(flushed_bytes_ - 2 * writeback_bytes, writeback_bytes);
    }
}

void output::require_room(u64 needed_bytes) const {
    if (!target_.receiver) require_disk(dir_, needed_bytes);
}

void output::seal() {
    if (!file_) return;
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
    if (retry([&] { return std::rename(staged_path_.c_str(), target_.name.c_str()); }) != 0) {
        throw_system_error("rename", target_.name);
    }
    staged_path_.clear();
}

}  // namespace plcp_em::io
