// The last bytes of many scratch files, packed into one.
#pragma once

#include "io/job.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::io {

/// The files share what is stored here, and free it with the last of them. They can be read only after `flush`.
class tail_store {
  public:
    /// A longer tail is worth an extent of its own.
    static constexpr size_t max_tail_bytes = 16 * kib;

    tail_store(scratch_space& space, unsigned worker, lifetime life)
        : file_(std::make_shared<scratch_file>(space, worker, life)),
          out_(space.memory(), space.owner().write_bytes(max_tail_bytes), *file_) {}

    const std::shared_ptr<scratch_file>& file() const { return file_; }
    /// Returns the offset at which `data` will lie.
    u64 add(const_bytes data) {
        out_.write(data);
        return std::exchange(size_, size_ + data.size());
    }
    void flush() { out_.flush(); }

  private:
    std::shared_ptr<scratch_file> file_;
    writer out_;
    u64 size_ = 0;
};

}  // namespace plcp_em::io
