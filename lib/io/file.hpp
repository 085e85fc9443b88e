// Files whose every system call is checked and counted.
#pragma once

#include <string>

#include "io/job.hpp"
#include "io/source.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::io {

/// Throws an `io_error` that names the call, the path and the reason in errno.
[[noreturn]] void throw_system_error(const std::string& call, const std::string& path);

/// An open descriptor. Short transfers and EINTR are retried. What it has written counts as the job's disk.
class file final : public source, public sink {
  public:
    /// Takes over `descriptor`, which holds `size` bytes that are not the job's own.
    file(job& owner, int descriptor, std::string name, u64 size);
    file(const file&) = delete;
    file& operator=(const file&) = delete;
    ~file() override;

    std::string name() const override { return name_; }
    u64 size() const override { return size_; }
    int descriptor() const { return descriptor_; }

    void read(u64 offset, bytes out) const override;
    /// Several threads may write at once, to different places.
    void write(u64 offset, const_bytes data);
    void append(const_bytes data) override { write(size_, data); }
    /// Gives back the disk past `size`.
    void truncate(u64 size);
    void sync();
    /// Unlike the destructor, throws at once if it fails, and leaves the file's bytes on the job's account.
    void close();

  private:
    job* job_;
    int descriptor_;
    std::string name_;
    u64 foreign_bytes_;
    std::atomic<u64> size_;
};

/// Opens an input read-only. Throws an `input_error` if it is missing, unreadable or no regular file.
shared_source open_input(job& owner, const input_file& input);

/// A file in the scratch folder that has no name, so that not even SIGKILL leaves it behind.
std::unique_ptr<file> open_temporary(job& owner);

/// Creates a file with no name in `dir`. Returns -1 where the file system cannot do that.
int try_open_unnamed(const std::string& dir);

/// Throws an `io_error` if the file system of `dir` has less than `needed_bytes` free.
void require_disk(const std::string& dir, u64 needed_bytes);

}  // namespace plcp_em::io
