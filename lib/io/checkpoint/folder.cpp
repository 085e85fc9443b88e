#include "io/checkpoint/folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>

#include "io/files/system_calls.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

constexpr const char* lock_name = "lock";

struct stat status_of(const file& opened) {
    struct stat status {};
    if (::fstat(opened.descriptor(), &status) != 0) throw_system_error("stat", opened.name());
    return status;
}

/// A job that has just been killed keeps its lock while the system tears it down.
lock_outcome await_lock(job& owner, int descriptor) {
    constexpr std::chrono::milliseconds patience(3000), pause(50);
    for (auto tries = patience / pause;; --tries) {
        const lock_outcome outcome = try_lock(descriptor, F_WRLCK);
        if (outcome != lock_outcome::busy || tries == 0) return outcome;
        owner.poll();
        std::this_thread::sleep_for(pause);
    }
}

[[noreturn]] void throw_folder_error(const char* call, const std::string& dir, const std::error_code& failure) {
    errno = failure.value();
    throw_system_error(call, dir);
}

}  // namespace

checkpoint_folder::checkpoint_folder(job& owner, std::string dir) : job_(&owner), dir_(std::move(dir)) {
    std::error_code failure;
    std::filesystem::create_directories(dir_, failure);
    if (failure) throw_folder_error("mkdir", dir_, failure);
    while (!take_lock()) owner.poll();
}

checkpoint_folder::~checkpoint_folder() {
    if (owns_lock_file_) ::unlink(path_of(lock_name).c_str());
}

bool checkpoint_folder::take_lock() {
    const std::string path = path_of(lock_name);
    owns_lock_file_ = !has(lock_name);
    const int descriptor = retry([&] { return ::open(path.c_str(), O_CREAT | O_RDWR | O_NOFOLLOW | O_CLOEXEC, 0666); });
    if (descriptor < 0) throw_system_error("open", path);
    lock_ = std::make_unique<file>(*job_, descriptor, path, 0);
    const lock_outcome outcome = await_lock(*job_, descriptor);
    if (outcome == lock_outcome::busy) {
        throw input_error(dir_ + ": another job is using this checkpoint; wait for it to end, or name another " +
                          "`options::checkpoint_dir`");
    }
    if (outcome == lock_outcome::unsupported)
        job_->warn(dir_ + ": its file system has no locks, so nothing keeps a second job out; start none in it");
    struct stat named {};
    return ::stat(path.c_str(), &named) == 0 && named.st_ino == status_of(*lock_).st_ino;
}

std::vector<u64> checkpoint_folder::data_numbers() const {
    const std::string start = std::string(prefix) + data_prefix;
    std::vector<u64> numbers;
    std::error_code failure;
    for (std::filesystem::directory_iterator entry(dir_, failure), end; entry != end; entry.increment(failure)) {
        const std::string name = entry->path().filename();
        u64 number = 0;
        std::from_chars(name.data() + std::min(start.size(), name.size()), name.data() + name.size(), number);
        if (name == prefix + data_name(number)) numbers.push_back(number);
    }
    if (failure) throw_folder_error("readdir", dir_, failure);
    return numbers;
}

bool checkpoint_folder::has(const std::string& name) const {
    return ::access(path_of(name).c_str(), F_OK) == 0;
}

std::unique_ptr<file> checkpoint_folder::open_with(const std::string& name, int flags, std::optional<u64> size) const {
    const std::string path = path_of(name);
    const int descriptor = retry([&] { return ::open(path.c_str(), flags | O_CLOEXEC, 0666); });
    if (descriptor < 0 && errno == ENOENT && (flags & O_CREAT) == 0) return nullptr;
    if (descriptor < 0) throw_system_error("open", path);
    const off_t end = ::lseek(descriptor, 0, SEEK_END);
    const int code = errno;
    auto opened =
        std::make_unique<file>(*job_, descriptor, path, size.value_or(static_cast<u64>(std::max<off_t>(end, 0))));
    errno = code;
    if (end < 0) throw_system_error("seek", path);
    return opened;
}

std::unique_ptr<file> checkpoint_folder::create(const std::string& name) const {
    return open_with(name, O_CREAT | O_EXCL | O_RDWR);
}

std::unique_ptr<file> checkpoint_folder::open(const std::string& name) const {
    return open_with(name, O_RDONLY);
}

std::unique_ptr<file> checkpoint_folder::reopen(const std::string& name, u64 size) const {
    std::unique_ptr<file> opened = open_with(name, O_RDWR | O_NOFOLLOW, size);
    if (!opened) throw_system_error("open", path_of(name));
    return opened;
}

bool checkpoint_folder::has_become_output(const file& opened) {
    const struct stat status = status_of(opened);
    return status.st_nlink > 1 || (status.st_mode & S_IWUSR) == 0;
}

void checkpoint_folder::rename(const std::string& from, const std::string& to) const {
    if (retry([&] { return std::rename(path_of(from).c_str(), path_of(to).c_str()); }) != 0 && errno != ENOENT)
        throw_system_error("rename", path_of(from));
}

void checkpoint_folder::remove(const std::string& name) const {
    if (retry([&] { return ::unlink(path_of(name).c_str()); }) != 0 && errno != ENOENT)
        throw_system_error("unlink", path_of(name));
}

void checkpoint_folder::sync() const {
    sync_folder(dir_, "", dir_);
}

}  // namespace plcp_em::io
