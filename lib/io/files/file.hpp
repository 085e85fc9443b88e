// Files whose every system call is checked and counted.
#pragma once

#include <mutex>
#include <string>

#include "io/files/source.hpp"
#include "io/files/transfer_queue.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::io {

/// Throws an `io_error` that names the call, the path and the reason in errno.
[[noreturn]] void throw_system_error(const std::string& call, const std::string& path);

/// The same for a read or a write that has failed with the errno `code`.
[[noreturn]] void throw_failed_at(const char* call, const std::string& path, u64 offset, int code);

/// An open descriptor. Short transfers and EINTR are retried. What it has written counts as the job's disk.
class file final : public source, public sink {
  public:
    /// Takes over `descriptor`, which holds `size` bytes that are not the job's own.
    file(job& owner, int descriptor, std::string name, u64 size);
    file(const file&) = delete;
    file& operator=(const file&) = delete;
    ~file() override;

    std::string name() const override { return *name_; }
    /// For a message that may be due when the file is gone.
    const std::shared_ptr<const std::string>& lasting_name() const { return name_; }
    u64 size() const override { return size_; }
    int descriptor() const { return descriptor_; }

    void announce(u64 offset, u64 size, read_ahead& ahead) const override;
    /// Several threads may write at once, to different places.
    void write(u64 offset, const_bytes data);
    void append(const_bytes data) override { write(size_, data); }
    /// The same for a file that will be synced. Starting the disk now leaves little for that.
    void append_and_write_back(const_bytes data);
    /// The most that it leaves, under a time limit or past the page cache.
    static constexpr u64 backlog_bytes = 4 * mib;
    /// Like `write`, but past the page cache if the file allows, and then it waits for the device. The offset, the size
    /// and the address are multiples of `direct_unit_bytes`.
    void write_through(u64 offset, bytes data);
    /// Gives back the disk past `size`, where `hole_bytes` have been punched.
    void truncate(u64 size, u64 hole_bytes = 0);
    /// Gives back the disk of these bytes, as far as the file reaches. Returns how many; 0 where it cannot be done.
    u64 punch_hole(u64 offset, u64 size);
    /// Says that so much of the holes will be written again.
    void fill_hole(u64 size);
    void sync();
    /// Unlike the destructor, throws at once if it fails, and leaves the file's bytes on the job's account.
    void close();

    // Advice for the page cache. It is never an error if the system ignores it.
    void advise_needed(u64 offset, u64 size) const;
    void advise_no_read_ahead() const;
    void start_writeback(u64 offset, u64 size) const;
    /// Waits until these bytes are on the device, and drops them from the page cache.
    void finish_writeback(u64 offset, u64 size) const;

    /// From now on only a `write_behind` may write. Returns false, and changes nothing, where O_DIRECT is refused.
    bool bypass_cache();
    /// Opens the file once more, for direct transfers beside the cached ones. Returns whether those can be had.
    bool open_direct() const;
    int direct_descriptor() const { return direct_descriptor_; }
    /// Makes room for direct writes up to `end`. One that made the file longer would not be asynchronous.
    void extend(u64 end);

    // For the `transfer_queue`, which falls back to the page cache in two steps.
    /// No more direct transfers may start.
    void refuse_direct() const { has_refused_direct_ = true; }
    bool has_refused_direct() const { return has_refused_direct_; }
    /// Takes O_DIRECT off the direct descriptor.
    void use_cache() const;
    /// Does a transfer by plain calls on the direct descriptor. Returns false on EINVAL, and throws on other errors.
    bool try_transfer(const transfer& request) const;

  private:
    [[noreturn]] void throw_cut_short(u64 offset) const;
    void fetch(u64 offset, bytes out, read_ahead* ahead) const override;
    /// Each of these fills some of the front of `out`, and returns how much.
    size_t read_cached(u64 offset, bytes out) const;
    size_t read_direct(u64 offset, bytes out) const;
    /// Throws if the page cache has failed to write any part of the file.
    void await_writeback(u64 offset, u64 size) const;
    void count_up_to(u64 end);
    void set_length(u64 size);

    job* job_;
    int descriptor_;
    std::shared_ptr<const std::string> name_;
    u64 foreign_bytes_;
    std::atomic<u64> size_, hole_bytes_{0};
    u64 extended_bytes_ = 0;  // the length that `extend` has set; what lies behind `size_` is a hole
    mutable std::atomic<bool> bypasses_cache_{false}, has_refused_direct_{false};
    mutable int direct_descriptor_ = -1;
    mutable std::once_flag direct_tried_;
};

/// Appends all of `from` to `to`.
void copy_file(job& owner, const source& from, sink& to);

/// Syncs a folder, where that can be done. An error is about `name`, and has `context` before the call.
void sync_folder(const std::string& folder, const std::string& context, const std::string& name);

/// Opens an input read-only. Throws an `input_error` if it is missing, unreadable or no regular file.
shared_source open_input(job& owner, const input_file& input);

/// A file in the scratch folder that has no name, so that not even SIGKILL leaves it behind.
std::unique_ptr<file> open_temporary(job& owner);

/// Creates a file with no name in `dir`. Returns -1 where the file system cannot do that.
int try_open_unnamed(const std::string& dir);

}  // namespace plcp_em::io
