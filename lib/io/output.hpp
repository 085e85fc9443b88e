// Outputs, which appear whole or not at all.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/file.hpp"

namespace plcp_em::io {

/// A result in the making. It has no name until `commit`, so an earlier file at its path survives a failed run.
class output final : public sink {
  public:
    /// Throws an `input_error` if the path is a directory or is one of `inputs`.
    output(job& owner, output_file target, const std::vector<input_file>& inputs);
    ~output() override;

    /// Whether `path` would be the same file. Neither need exist.
    bool has_path(const std::string& path) const;
    u64 size() const { return size_; }
    void append(const_bytes data) override;
    /// Throws an `io_error` if `needed_bytes` plainly do not fit beside the target.
    void require_room(u64 needed_bytes) const;
    /// Syncs the file and closes it. A job with several outputs seals them all before it commits the first.
    void seal();
    /// Seals the file and renames it into place.
    void commit();

  private:
    /// Calls `create` with fresh names beside the target until one is free, and keeps it in `staged_path_`.
    int stage(const char* call, const std::function<int(const char*)>& create);

    job* job_;
    output_file target_;
    std::string dir_;
    std::string staged_path_;  // empty while the file has no name
    std::unique_ptr<file> file_;
    u64 size_ = 0, flushed_bytes_ = 0;
};

}  // namespace plcp_em::io
