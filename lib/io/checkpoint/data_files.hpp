// The data files of a checkpoint. Each is written once, or only grows, and stays for as long as the manifest names it.
#pragma once

#include <future>
#include <set>

#include "io/checkpoint/copier.hpp"
#include "io/checkpoint/manifest.hpp"
#include "io/random_seed.hpp"

namespace plcp_em::io {

/// A data file that is known to have its checksum.
class saved_file final : public source {
  public:
    saved_file(std::shared_ptr<const file> opened, const data_entry& entry) : file_(std::move(opened)), entry_(entry) {}

    const data_entry& entry() const { return entry_; }
    const file& stored() const { return *file_; }
    std::string name() const override { return file_->name(); }
    u64 size() const override { return entry_.size; }
    void announce(u64 offset, u64 size, read_ahead& ahead) const override { file_->announce(offset, size, ahead); }

  private:
    void fetch(u64 offset, bytes out, read_ahead* ahead) const override { file_->read(offset, out, ahead); }

    std::shared_ptr<const file> file_;
    data_entry entry_;
};

class data_files {
  public:
    /// Counts the files that are there, and changes none.
    data_files(job& owner, const checkpoint_folder& folder);

    const checkpoint_folder& folder() const { return *folder_; }
    u64 checksum_of(const source& data) { return copier_.scan(data); }

    /// Of each file, by number.
    const std::map<u64, u64>& sizes() const { return sizes_; }
    /// False once it is pruned, even while it is still read.
    bool has(u64 number) const { return sizes_.count(number) != 0; }
    /// No other run uses it, even one that shares the folder for want of locks.
    u64 new_number() { return next_number_++; }
    /// If set, it is called before each file is written, to give back the disk of those that have been moved.
    std::function<void()> make_room;
    /// Copies `data` into a new file, and syncs it.
    std::shared_ptr<const saved_file> write(u64 number, const source& data);
    /// If the page cache holds the job, has it fetch a file that the job will read, in the background.
    void warm_up(const saved_file& written);
    /// Creates a file that the caller will fill.
    std::unique_ptr<file> create(u64 number);
    /// Null, with a warning, if the file is missing or damaged, or should grow and has become an output.
    std::shared_ptr<const saved_file> open(const data_entry& entry);
    /// Removes all files that `named` does not have, but those that are being filled.
    /// That goes on in the background, since a file system may take as long to free a file as to write it.
    void prune(const manifest& named);
    /// Waits for that, and throws if it has failed.
    void finish_pruning();
    /// Says that a file of `create` is now named by a manifest, or else is of no more use.
    void release(u64 number) { sizes_.emplace(number, 0); }
    /// The same for one that an output will adopt. It stays until the checkpoint is cleared.
    void pin(u64 number) { release(*pinned_.insert(number).first); }
    void unpin(u64 number) { pinned_.erase(number); }
    /// Its owner removes it.
    void forget(u64 number) { sizes_.erase(number); }

  private:
    job* job_;
    const checkpoint_folder* folder_;
    copier copier_;
    std::map<u64, u64> sizes_;  // by number: what each file adds to the job's disk
    std::set<u64> pinned_;
    std::map<u64, std::weak_ptr<const saved_file>> open_;
    u64 next_number_ = random_seed() / 2 + 1;
    std::future<void> pruning_;
};

}  // namespace plcp_em::io
