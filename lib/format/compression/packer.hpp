// Compresses on all threads, a block to a member. The bytes depend on the budget, but not on the threads.
#pragma once

#include <vector>

#include "format/advice.hpp"
#include "format/compression/encoder.hpp"
#include "io/files/source.hpp"
#include "io/job_fwd.hpp"

namespace plcp_em::format {

class packer final : public io::sink {
  public:
    /// It compresses as `like` is, which may be not at all. Throws an `input_error` if that cannot be written, and a
    /// `budget_error` if its encoder does not fit.
    packer(io::job& job, const origin& like, io::sink& to);
    packer(const packer&) = delete;
    ~packer() override;

    /// It is worth a `flush` after so many bytes.
    u64 batch_bytes() const { return 64 * block_bytes_; }
    void append(const_bytes data) override;
    /// Ends the member. It writes one at least.
    void flush() override;

  private:
    struct block {
        io::buffer<u8> plain, packed;
        size_t packed_bytes = 0;
    };

    io::job* job_;
    io::sink* to_;
    const encoder* encoder_;
    size_t block_bytes_, filled_bytes_ = 0;  // of all blocks
    io::memory_share encoders_;
    std::vector<block> blocks_;  // one for each worker
    bool has_written_ = false;
};

}  // namespace plcp_em::format
