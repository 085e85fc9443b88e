// The folder of a checkpoint: its lock, and the names that are ours. No other name in it is ever touched.
#pragma once

#include <optional>
#include <vector>

#include "io/files/file.hpp"

namespace plcp_em::io {

/// Its functions take a name without the prefix that all our files have.
class checkpoint_folder {
  public:
    /// Creates the folder if need be. Throws an `input_error` if another job has it.
    checkpoint_folder(job& owner, std::string dir);
    checkpoint_folder(const checkpoint_folder&) = delete;
    ~checkpoint_folder();

    const std::string& dir() const { return dir_; }
    std::string path_of(const std::string& name) const { return dir_ + "/" + prefix + name; }
    static std::string data_name(u64 number) { return data_prefix + std::to_string(number); }
    /// Those of the data files that are there.
    std::vector<u64> data_numbers() const;

    /// From now on the lock's file goes with this object, even if a killed job has left it.
    void take_over() { owns_lock_file_ = true; }

    bool has(const std::string& name) const;
    std::unique_ptr<file> create(const std::string& name) const;
    /// Null if it is missing.
    std::unique_ptr<file> open(const std::string& name) const;
    /// For appending to its first `size` bytes. It is not cut there, since any job writes the same bytes behind them.
    std::unique_ptr<file> reopen(const std::string& name, u64 size) const;
    /// Whether it has got a second name, or the mode of a read-only output.
    static bool has_become_output(const file& opened);
    /// These two accept a missing file.
    void rename(const std::string& from, const std::string& to) const;
    void remove(const std::string& name) const;
    void sync() const;

  private:
    static constexpr const char *prefix = "plcp-em-checkpoint.", *data_prefix = "data-";

    /// Returns false if the job before has removed the lock's file meanwhile.
    bool take_lock();
    std::unique_ptr<file> open_with(const std::string& name, int flags, std::optional<u64> size = std::nullopt) const;

    job* job_;
    std::string dir_;
    std::unique_ptr<file> lock_;
    bool owns_lock_file_ = false;
};

}  // namespace plcp_em::io
