// A long output that grows inside the checkpoint, so that a later run can go on where it ends.
#pragma once

#include "io/checkpoint/archive.hpp"
#include "io/checkpoint/checksum.hpp"
#include "io/checkpoint/manifest.hpp"

namespace plcp_em::io {

/// Without a checkpoint, it passes all bytes on at once.
class saved_output final : public sink {
  public:
    saved_output(job& owner, sink& target) : job_(&owner), target_(&target) {}
    saved_output(const saved_output&) = delete;
    ~saved_output() override;

    void append(const_bytes data) override;
    /// Loading replaces all that has been appended.
    void describe(archive& saved);
    /// Gives all bytes to the target, which checks them first. A file on the same file system takes them without a
    /// copy.
    void finish();
    /// Once the target is in place, for a job that goes on to others: the checkpoint need not keep the file.
    void let_go();

  private:
    /// Removes the file, unless a save has named it.
    void discard();

    job* job_;
    sink* target_;
    u64 number_ = 0, synced_bytes_ = 0;
    std::shared_ptr<file> file_;
    checksum sum_;
};

}  // namespace plcp_em::io
