#include "io/files/output_path.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <filesystem>

#include "io/files/file.hpp"
#include "io/files/system_calls.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

namespace fs = std::filesystem;

std::string parent_of(const std::string& path) {
    const size_t slash = path.rfind('/');
    return slash == std::string::npos ? "." : path.substr(0, std::max<size_t>(slash, 1));
}

void refuse_unfit_file(const std::string& name) {
    if (name.empty()) throw input_error("the output path is empty; name a file");
    struct stat target {};
    const bool exists = ::stat(name.c_str(), &target) == 0;
    if (!exists && errno != ENOENT) throw_system_error("stat", name);
    if (exists ? S_ISDIR(target.st_mode) : name.back() == '/') {
        throw input_error(name + ": the output path is a directory; name a file");
    }
    if (!exists) return;
    if (!S_ISREG(target.st_mode)) throw input_error(name + ": the output path is not a regular file; name a file");
}

/// The system has followed these links just before, so they end.
std::string behind_links(const std::string& name) {
    std::string path = name;
    std::error_code no_link;
    for (fs::path next; next = fs::read_symlink(path, no_link), !no_link;) {
        struct statfs system {};
        if (::statfs(parent_of(path).c_str(), &system) == 0 && system.f_type == PROC_SUPER_MAGIC) {
            throw input_error(name +
                              ": the output path leads to an open stream, not to a regular file's name; name a file");
        }
        path = fs::path(parent_of(path)) / next;
    }
    return path;
}

/// Why `rename` would refuse to replace `file`; null if nothing is known against it.
const char* obstacle_to_renaming(const std::string& file, const std::string& folder) {
    struct statx own {
    }, around{};
    if (::statx(AT_FDCWD, folder.c_str(), 0, STATX_BASIC_STATS, &around) != 0) return nullptr;
    if ((around.stx_attributes & STATX_ATTR_APPEND) != 0) return "its folder is append-only";
    if (::statx(AT_FDCWD, file.c_str(), 0, STATX_BASIC_STATS, &own) != 0) return nullptr;
    if ((own.stx_attributes & (STATX_ATTR_IMMUTABLE | STATX_ATTR_APPEND)) != 0) return "it is immutable or append-only";
    constexpr u64 mount_root = 0x2000;  // STATX_ATTR_MOUNT_ROOT, which older headers lack
    if ((own.stx_attributes & mount_root) != 0) return "it is a mount point";
    const uid_t user = ::geteuid();
    const bool is_guarded =
        (around.stx_mode & S_ISVTX) != 0 && user != 0 && user != own.stx_uid && user != around.stx_uid;
    return is_guarded ? "it is another user's, in a sticky folder" : nullptr;
}

}  // namespace

output_path::output_path(const std::string& name) : name_(name) {
    refuse_unfit_file(name);
    file_ = behind_links(name);
    folder_ = parent_of(file_);
    if (const char* obstacle = obstacle_to_renaming(file_, folder_)) {
        throw io_error(name + ": the output cannot be renamed into place, since " + obstacle + "; choose another path");
    }
}

bool output_path::is_same(const output_path& other) const {
    std::error_code missing;
    return fs::path(file_).filename() == fs::path(other.file_).filename() &&
           fs::equivalent(folder_, other.folder_, missing);
}

bool output_path::is_taken() const {
    return ::access(file_.c_str(), F_OK) == 0;
}

void output_path::pass_on_access(int descriptor) const {
    struct stat earlier {};
    if (::stat(file_.c_str(), &earlier) != 0) return;
    const bool has_group = ::fchown(descriptor, earlier.st_uid, earlier.st_gid) == 0 ||
                           ::fchown(descriptor, static_cast<uid_t>(-1), earlier.st_gid) == 0;
    // Another group gets no more than everyone had.
    const mode_t mode = earlier.st_mode & (has_group ? 0777 : 0707 | (earlier.st_mode & 07) << 3);
    // Some file systems have no modes to set.
    if (retry([&] { return ::fchmod(descriptor, mode); }) != 0 && !is_unsupported(errno) && errno != EPERM &&
        errno != EACCES)
        throw_system_error("chmod", name_);
}

}  // namespace plcp_em::io
