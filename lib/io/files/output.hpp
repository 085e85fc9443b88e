// Outputs, which appear whole or not at all.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/files/file.hpp"
#include "io/files/output_path.hpp"

namespace plcp_em::io {

/// A result in the making. It has no name until `commit`, so an earlier file at its path survives a failed run.
class output final : public sink {
  public:
    /// Throws as `output_path` does. Removes the hidden files that dead jobs have left for the same path.
    output(job& owner, output_file target) : output(owner, std::move(target), std::nullopt) {}
    /// For one of many in a folder, which is then not listed again.
    output(job& owner, output_file target, const std::optional<std::vector<std::string>>& hidden_files);
    /// Their paths.
    static std::vector<std::string> hidden_files_in(const std::string& folder);
    ~output() override;

    /// Whether both would be one file.
    bool collides_with(const output& other) const { return path_ && other.path_ && path_->is_same(*other.path_); }
    u64 size() const { return size_; }
    void append(const_bytes data) override;
    /// `seal` links the file into the target's folder, or failing that copies it.
    bool adopt(const std::shared_ptr<file>& whole, const std::function<void()>& check) override;
    /// Throws an `io_error` if `needed_bytes` plainly do not fit beside the target.
    void require_room(u64 needed_bytes) const;
    /// Syncs the file and gives it a hidden name. A job with several outputs seals and closes them all before it
    /// commits the first.
    void seal();
    void close();
    /// The size and the time of the sealed file, or before that of the one at the path. Zeros if there is none.
    std::pair<u64, u64> stamp() const;
    /// Hides the file that `commit` would replace. It goes with this object, unless it is brought back.
    void hide_earlier();
    void bring_back_earlier() noexcept;
    /// Seals the file, renames it into place and syncs the folder. If the rename fails, the file is kept, and the
    /// error says where.
    void commit();
    bool is_in_place() const { return is_in_place_; }
    /// Removes the file that `commit` has put in place.
    void withdraw() noexcept;

  private:
    /// Calls `create` with fresh names beside the target until one is free, and keeps it in `staged_path_`.
    /// Returns what that does.
    int try_stage(const std::function<int(const char*)>& create);
    int stage(const char* call, const std::function<int(const char*)>& create);
    /// The start of the hidden names of this output.
    std::string stage_prefix() const;
    std::string hidden_path() const;
    void remove_dead_stages(const std::vector<std::string>& hidden_files) const;
    /// Takes the descriptor as the output's, and locks it, so that no other job takes it for dead.
    void write_to(int descriptor);
    void take_adopted();

    job* job_;
    output_file target_;
    std::optional<output_path> path_;  // unset for a receiver
    std::string staged_path_;          // empty while the file has no name
    std::unique_ptr<file> file_;
    std::string earlier_path_;
    std::shared_ptr<file> adopted_;
    std::function<void()> check_adopted_;
    u64 size_ = 0;
    bool is_sealed_ = false, is_in_place_ = false;
};

}  // namespace plcp_em::io
