#include "io/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <new>
#include <string>

#include "plcp_em/error.hpp"

namespace plcp_em::io {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr size_t least_mapped_bytes = ~size_t{0};  // AddressSanitizer guards only what comes from the heap
#else
constexpr size_t least_mapped_bytes = 32 * kib;
#endif

constexpr size_t max_idle_mappings = 256;

[[noreturn]] void throw_refused(size_t size) {
    throw budget_error("the system refused " + std::to_string(size) + " bytes of RAM; lower `options::ram_bytes`");
}

size_t whole_pages(size_t size) {
    return round_up(size, static_cast<size_t>(sysconf(_SC_PAGESIZE)));
}

/// A large mapping starts at a huge page, so that all but its end can have those.
u8* map(size_t size, int flags = 0) {
    const size_t slack = size < huge_page_bytes ? 0 : huge_page_bytes;
    auto* mapped = mmap(nullptr, size + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
    if (mapped == MAP_FAILED) throw_refused(size);
    u8* data = static_cast<u8*>(mapped);
    if (slack == 0) return data;
    const size_t before = -reinterpret_cast<std::uintptr_t>(data) % huge_page_bytes;
    if (before > 0) munmap(data, before);
    munmap(data + before + whole_pages(size), slack - before);
    madvise(data + before, size, MADV_HUGEPAGE);
    return data + before;
}

}  // namespace

void advise_huge_pages(bytes memory) {
    const size_t before = -reinterpret_cast<std::uintptr_t>(memory.data()) % huge_page_bytes;
    if (memory.size() < before + huge_page_bytes) return;
    madvise(&memory[before], (memory.size() - before) / huge_page_bytes * huge_page_bytes, MADV_HUGEPAGE);
}

void trim_heap() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

u64 gauge::add(u64 amount) {
    const u64 raised = now_ += amount;
    u64 seen = peak_;
    while (seen < raised && !peak_.compare_exchange_weak(seen, raised)) {
    }
    return raised;
}

memory_budget::memory_budget(u64 total_bytes) : total_(total_bytes) {
    if (total_bytes < minimum_bytes) {
        throw budget_error("a memory budget of " + std::to_string(total_bytes) +
                           " bytes is under the minimum of 1 MiB; raise `options::ram_bytes`");
    }
    idle_.reserve(max_idle_mappings);
}

u8* memory_budget::reuse_mapping(size_t size) {
    const std::lock_guard lock(idle_mutex_);
    const auto found = std::find_if(idle_.rbegin(), idle_.rend(), [size](bytes each) { return each.size() == size; });
    if (found == idle_.rend()) return nullptr;
    u8* data = found->data();
    idle_.erase(std::next(found).base());
    idle_bytes_ -= size;
    return data;
}

void memory_budget::retire_mapping(bytes mapping) noexcept {
    const u64 most_bytes = total_ / 4;
    if (mapping.size() <= most_bytes / 2) {
        unmap_idle(most_bytes - mapping.size());
        const std::lock_guard lock(idle_mutex_);
        if (idle_.size() < max_idle_mappings) {
            idle_.push_back(mapping);
            idle_bytes_ += mapping.size();
            return;
        }
    }
    munmap(mapping.data(), mapping.size());
}

void memory_budget::unmap_idle(u64 kept_bytes) noexcept {
    if (idle_bytes_ <= kept_bytes) return;
    const std::lock_guard lock(idle_mutex_);
    for (; idle_bytes_ > kept_bytes; idle_.erase(idle_.begin())) {
        munmap(idle_.front().data(), idle_.front().size());
        idle_bytes_ -= idle_.front().size();
    }
}

memory_share::memory_share(memory_budget& budget, u64 size) : budget_(&budget) {
    resize(size);
}

void memory_share::resize(u64 size) {
    if (size <= size_) {
        budget_->used_.subtract(size_ - size);
    } else if (const u64 needed = budget_->used_.add(size - size_); needed > budget_->total_) {
        budget_->used_.subtract(size - size_);
        throw budget_error("this job needs at least " + std::to_string(needed) + " bytes of RAM, but the budget is " +
                           std::to_string(budget_->total_) + "; raise `options::ram_bytes`");
    }
    const u64 most_bytes = budget_->total_ - budget_->heap_room_;
    if (std::exchange(size_, size) < size) budget_->unmap_idle(most_bytes - std::min(budget_->used_.now(), most_bytes));
}

memory_share& memory_share::operator=(memory_share&& other) noexcept {
    memory_share old;
    old.budget_ = std::exchange(budget_, std::exchange(other.budget_, nullptr));
    old.size_ = std::exchange(size_, other.size_);
    return *this;
}

memory_share::~memory_share() {
    if (budget_ != nullptr) budget_->used_.subtract(size_);
}

memory_block::memory_block(memory_budget& budget, size_t size) : share_(budget, 0), size_(size) {
    if (size >= least_mapped_bytes) data_ = budget.reuse_mapping(size);
    try {
        share_.resize(size);
    } catch (const budget_error&) {
        if (data_ != nullptr) munmap(data_, size);
        throw;
    }
    if (data_ != nullptr) {
        std::memset(data_, 0, size);
    } else {
        data_ = size >= least_mapped_bytes ? map(size) : new (std::nothrow) u8[size]();
        if (data_ == nullptr) throw_refused(size);
    }
}

memory_block& memory_block::operator=(memory_block&& other) noexcept {
    release();
    data_ = std::exchange(other.data_, nullptr);
    size_ = std::exchange(other.size_, 0);
    share_ = std::move(other.share_);
    return *this;
}

void memory_block::release() noexcept {
    if (size_ < least_mapped_bytes) {
        delete[] data_;
    } else {
        share_.budget().retire_mapping({data_, size_});
    }
}

elastic_block::elastic_block(size_t capacity)
    : data_(capacity == 0 ? nullptr : map(capacity, MAP_NORESERVE)), capacity_(capacity) {
    madvise(data_, capacity, MADV_DONTFORK);  // a copy on write could take a page from under a direct read
}

elastic_block::~elastic_block() {
    if (capacity_ > 0) munmap(data_, capacity_);
}

void elastic_block::resize(size_t size) {
    assert(size <= capacity_);
    if (size == size_) return;
    // A huge page that reached past the size would be RAM that is not paid for.
    const size_t huge_bytes = size / huge_page_bytes * huge_page_bytes;
    madvise(data_, huge_bytes, MADV_HUGEPAGE);
    madvise(data_ + huge_bytes, capacity_ - huge_bytes, MADV_NOHUGEPAGE);
    if (whole_pages(size) < size_) madvise(data_ + whole_pages(size), size_ - whole_pages(size), MADV_DONTNEED);
    size_ = size;
}

}  // namespace plcp_em::io
