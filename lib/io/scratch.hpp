// Scratch space: any number of append-only files, cut into pages that are reused as soon as they have been read.
//
// Reuse is what keeps the disk low, since a pass writes its output over the input that it has consumed. It is also
// fast: overwriting cached pages costs a fraction of growing a file. And a few descriptors serve every stream.
#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <vector>

#include "io/file.hpp"

namespace plcp_em::io {

/// Writing costs more than reading, so a file that the next pass replaces gains the most from staying in RAM.
enum class lifetime { one_pass, longer };

struct scratch_shape {
    /// A power of two. Each page costs four bytes of RAM, so let it grow with the input.
    size_t page_bytes = 64 * kib;
    /// The part of the budget that holds pages before any goes to disk.
    u64 resident_bytes = 0;
    /// Real files. Writers on different lanes do not wait for each other's inode lock.
    unsigned lanes = 1;
    /// The files that may have resident pages before `prepare_to_shrink`: these, and those that live shorter.
    lifetime resident_lifetime = lifetime::longer;
};

/// The pool of pages. It must outlive its files. Its files may be used from any thread.
class scratch_space {
  public:
    scratch_space(job& owner, const scratch_shape& shape);

    job& owner() const { return *job_; }
    memory_budget& memory() const { return job_->memory(); }
    size_t page_bytes() const { return page_bytes_; }

    /// Until this is called, a CPU first gets the pages that it has just freed, which are still in its cache.
    /// From then on the lowest free page goes first, so that `shrink` finds free ends.
    void prepare_to_shrink();
    /// Gives the free pages at the end of each real file back to the file system.
    void shrink();

  private:
    friend class scratch_file;
    /// The shelf in the top bits, the slot on that shelf below. Neighbours on a shelf differ by one.
    using page = u32;

    /// A real file, or the resident pages.
    struct shelf {
        std::unique_ptr<file> disk;
        std::vector<u32> free_slots;  // a min-heap
        u32 slots = 0;
    };

    /// The pages that one CPU has freed last, as a stack.
    struct recent_pages {
        std::array<page, 32> pages;
        size_t count = 0;
    };

    page allocate(unsigned lane, lifetime life);
    void shelve(page freed);
    recent_pages& recent_of_this_cpu();
    void release(span<const page> pages) noexcept;
    void read(page first, u64 offset, bytes out) const;
    void write(page first, u64 offset, const_bytes data);

    job* job_;
    size_t page_bytes_;
    lifetime resident_lifetime_;
    buffer<u8> resident_;
    std::vector<shelf> shelves_;        // the resident pages, then one for each lane
    std::vector<recent_pages> recent_;  // empty once it prepares to shrink
    std::mutex mutex_;
};

class tail_store;

/// One stream of bytes in a `scratch_space`. Appends are not buffered; see `writer`.
class scratch_file final : public source, public sink {
  public:
    scratch_file() = default;
    /// `lane` is the worker that will write it.
    explicit scratch_file(scratch_space& space, unsigned lane = 0, lifetime life = lifetime::longer)
        : space_(&space), lane_(lane), life_(life) {}
    scratch_file(scratch_file&& other) noexcept { *this = std::move(other); }
    scratch_file& operator=(scratch_file&& other) noexcept;
    ~scratch_file() override { release_before(size()); }

    std::string name() const override { return "scratch"; }
    u64 size() const override { return body_bytes_ + tail_bytes_; }
    void read(u64 offset, bytes out) const override;
    void append(const_bytes data) override;

    /// The last append. Its bytes go to `shared`, so that many short files do not take a page and a write each.
    void append_tail(const_bytes data, tail_store& shared);
    /// Frees the pages before `offset`, which will not be read again.
    void release_before(u64 offset) noexcept;

  private:
    /// How many bytes from `offset` on, up to `most`, lie in neighbouring pages.
    size_t contiguous_bytes(u64 offset, size_t most) const;

    scratch_space* space_ = nullptr;
    unsigned lane_ = 0;
    lifetime life_ = lifetime::longer;
    std::vector<scratch_space::page> pages_;
    size_t released_pages_ = 0;
    u64 body_bytes_ = 0;
    std::shared_ptr<const scratch_file> tail_host_;
    u64 tail_offset_ = 0, tail_bytes_ = 0;
};

}  // namespace plcp_em::io
