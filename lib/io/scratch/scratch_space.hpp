// Scratch space: room in RAM and in a few real files, handed out in extents that are reused as soon as they are read.
//
// Reuse is what keeps the disk low, since a pass writes its output over the input that it has consumed.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <unordered_set>
#include <vector>

#include "io/files/disk_file.hpp"
#include "io/free_list.hpp"

namespace plcp_em::io {

/// A file that the next pass replaces is both written and read in every pass, so it gains the most from RAM.
enum class lifetime { one_pass, longer };

struct scratch_shape {
    /// A file's extents double up to this size, or to that of its appends. Each costs 16 bytes of RAM, so let it
    /// grow with the input.
    size_t extent_bytes = 64 * kib;
    /// The most that `keep_in_ram` will ask for.
    u64 max_resident_bytes = 0;
    /// Real files. Writers of different ones do not wait for each other's inode lock.
    unsigned files = 1;
};

/// The part of the budget that holds scratch before any goes to disk.
struct residency {
    u64 total_bytes = 0;
    u64 longer_bytes = 0;  ///< How much of it files of `lifetime::longer` may take.
};

class extent_list;

/// It must outlive its files. They may be used from any thread.
class scratch_space {
  public:
    /// Keeps nothing in RAM at first.
    scratch_space(job& owner, const scratch_shape& shape);

    job& owner() const { return *job_; }
    memory_budget& memory() const;
    /// Extents are multiples of this. So should all appends to a file be but the last.
    size_t unit_bytes() const { return unit_bytes_; }
    /// How much of the files of `lifetime::longer` may stay in RAM.
    u64 longer_resident_bytes() const { return std::min(longer_allowed_, resident_.size()); }

    // No other thread may use the space during these four.

    /// Moves to disk what no longer fits. No file of `lifetime::one_pass` may be left.
    void keep_in_ram(residency allowed);
    /// If files of one pass now need less than was kept for them, `enter` may move longer ones into the rest.
    void offer_ram(u64 one_pass_bytes, const std::function<void()>& enter);
    /// Keeps less in RAM, as far as it takes to have `free_bytes` of the budget free.
    void make_room(u64 free_bytes);
    /// Finishes all writes, and gives the free end of each real file back to the file system.
    void shrink();

    /// Gives back the larger gaps too, where the file system can do that. Writing to them again costs more.
    void punch_holes();

  private:
    friend class extent_list;

    /// Store 0 is the RAM; the others are the real files.
    struct place {
        u64 store : 8, address : 56;
    };
    static_assert(io::max_symbol_bits + 8 <= 56, "scratch may take some bytes a symbol");
    struct extent {
        place start;
        u64 size;
    };
    struct store {
        std::unique_ptr<disk_file> disk;
        free_list unused, holes;
        u64 size = 0;
    };

    /// The RAM that one CPU has freed last. A pass takes it again at once, without the lock that all share.
    struct alignas(128) recent_extents {
        std::mutex mutex;
        std::vector<free_list::range> stack;
        u64 total_bytes = 0;
    };

    /// Room for an append and, as the file grows, for some more like it. Less where that fills a gap.
    extent allocate(extent_list& user, u64 append_bytes);
    /// Room for so much of a file of `lifetime::longer`, in one piece.
    std::optional<place> allocate_in_ram(extent_list& user, u64 size);
    /// The caller holds the lock.
    std::optional<free_list::range> take_resident(extent_list& user, u64 step, u64 most);
    void release(const extent_list& user, extent freed) noexcept;
    std::optional<free_list::range> take_recent(u64 least_bytes, u64 most_bytes);
    void give_recent(free_list::range freed) noexcept;
    void forget(extent_list& user) noexcept;
    bool must_leave_ram(extent held) const;
    bool needs_whole_units(place at) const { return at.store != 0 && stores_[at.store].disk->needs_whole_units(); }

    void read(place from, bytes out, read_ahead* ahead) const;
    void announce(extent wanted, read_ahead& ahead) const;
    void write(place to, const_bytes data);

    job* job_;
    size_t unit_bytes_, extent_bytes_;
    elastic_block resident_;
    memory_share resident_share_;
    std::vector<store> stores_;
    std::vector<recent_extents> recent_;
    alignas(128) std::mutex mutex_;
    u64 longer_allowed_ = 0;
    std::atomic<u64> longer_resident_{0};
    std::unordered_set<extent_list*> residents_;  // the longer files that have had an extent in RAM
};

}  // namespace plcp_em::io
