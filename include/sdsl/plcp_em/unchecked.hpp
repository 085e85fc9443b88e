// sdsl does not check the files that its constructors write and read. This notices when one has failed.
#pragma once

#include <cerrno>

#include <plcp_em/detail/index_job.hpp>

namespace plcp_em::detail {

/// Watches the system calls of a constructor through errno, which a failed call sets and no library function clears.
/// Make it just before the constructor runs, and call `check` just after.
class constructor_watch {
  public:
    constructor_watch(index_job& work, const char* part) : work_(&work), part_(part) { errno = 0; }

    /// Throws an `io_error` unless `holds(index, value)` for the elements of the constructor's `input`. All are tried
    /// if any call has failed, even a harmless one such as the search for a cached file. Otherwise some are enough.
    template <class t_holds>
    void check(const staged_file& input, alphabet symbols, t_holds holds) const {
        const int failure = errno;
        if (failure == ENOSPC || failure == EDQUOT || failure == EFBIG || failure == EIO) work_->throw_damaged(part_);
        const std::uint64_t unchecked_bits = failure == 0 ? spot_check_rate - 1 : 0;
        work_->for_each(input, symbols, [&](std::uint64_t index, std::uint64_t value) {
            if ((index & unchecked_bits) == 0 && !holds(index, value)) work_->throw_damaged(part_);
        });
    }

  private:
    /// A read that comes short sets no errno, but spoils a whole block.
    static constexpr std::uint64_t spot_check_rate = 1024;

    index_job* work_;
    const char* part_;
};

}  // namespace plcp_em::detail
