// The three scratch files. Each is addressed by text position and rewritten in place, so the disk never holds two
// generations of anything. Threads may work on different ranges at once.
#pragma once

#include <array>
#include <mutex>

#include "io/file.hpp"

namespace plcp_em::bwt {

/// A byte for each position. Its pages lie in reverse order, so that the file can shrink as it is read from the front.
class symbol_file {
  public:
    symbol_file(io::job& job, u64 size, u64 page_bytes)
        : file_(io::open_temporary(job)), size_(size), page_bytes_(page_bytes) {}

    void read(u64 position, bytes out) const;
    void write(u64 position, const_bytes data);
    /// Gives back the disk of the whole pages before `position`.
    void drop_before(u64 position);

  private:
    /// Calls `transfer(file offset, part of data)` for each page that `data` touches.
    template <class t_span, class t_transfer>
    void for_each_page(u64 position, t_span data, t_transfer transfer) const;

    std::unique_ptr<io::file> file_;
    u64 size_, page_bytes_;
};

/// A bit for each position, 0 at first. In RAM each is a byte of 0 or 1.
class flag_file {
  public:
    flag_file(io::job& job, u64 size);

    void read(u64 position, bytes out) const;
    bool at(u64 position) const;
    /// Fastest if `flags` starts and ends at multiples of 8.
    void write(u64 position, const_bytes flags);
    void discard() { file_->truncate(0); }

  private:
    /// Writes flags that share one byte of the file with others.
    void write_within_byte(u64 position, const_bytes flags);

    std::unique_ptr<io::file> file_;
    std::mutex shared_byte_mutex_;
};

/// A rank for each slot of a `sampling`.
class rank_file {
  public:
    explicit rank_file(io::job& job) : file_(io::open_temporary(job)) {}

    void read(u64 slot, span<u64> out) const { file_->read(slot * sizeof(u64), as_bytes(out)); }
    void write(u64 slot, span<const u64> ranks) { file_->write(slot * sizeof(u64), as_bytes(ranks)); }

    /// Replaces each rank in the slots from `first` up to `end`, in order, with `change(rank)`.
    template <class t_change>
    void update(u64 first, u64 end, t_change change) {
        std::array<u64, 2048> ranks;
        for (; first < end; first += ranks.size()) {
            const span<u64> part(ranks.data(), std::min(ranks.size(), end - first));
            read(first, part);
            for (u64& rank : part) rank = change(rank);
            write(first, part);
        }
    }

  private:
    std::unique_ptr<io::file> file_;
};

}  // namespace plcp_em::bwt
